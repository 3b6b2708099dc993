/*
 * XML as a plain tree. A document type that declares anything is refused, so no entity is ever
 * expanded and nothing is ever loaded from a file or the network.
 */
#pragma once

#include "core/base/arena.h"
#include "core/base/error.h"

#define XML_SIZE_LIMIT (8 * MIB)
enum { XML_DEPTH_LIMIT = 64, XML_ELEMENT_LIMIT = 100000, XML_ATTRIBUTE_LIMIT = 256 };

/* libxml2's time for each name grows with the different names so far, and the namespaces in scope.
 */
enum { XML_NAME_LIMIT = 16384, XML_NAMESPACE_LIMIT = 256 };

typedef struct {
    const char *name, *value;
} XmlAttribute;

typedef struct XmlNode {
    const char *name;
    const char *text; /* of an element without children; otherwise "" */
    int line;
    XmlAttribute *attributes;
    size_t attribute_count;
    struct XmlNode *children, *next;
} XmlNode;

/* Returns the root, which must have the given name. Errors give the line. */
const XmlNode *xml_parse(Arena *arena, Bytes file, const char *root_name, Error *err);

/* The same with any root, for XML from .NET, which lets control characters through. They become
 * spaces. */
const XmlNode *xml_parse_loosely(Arena *arena, Bytes file, Error *err);

/* The first element of that name among `node` and those after it, or NULL. */
const XmlNode *xml_find(const XmlNode *node, const char *name);

/* NOLINTBEGIN(bugprone-macro-parentheses): `child` is a name being declared. */
#define XML_EACH(child, parent, name)                                      \
    for (const XmlNode *child = xml_find((parent)->children, name); child; \
         child = xml_find(child->next, name))

/* NOLINTEND(bugprone-macro-parentheses) */

const char *xml_child_text(const XmlNode *parent, const char *name); /* "" if there is none */

const char *xml_attribute(const XmlNode *node, const char *name); /* NULL if absent */
bool xml_require(const XmlNode *node, const char *name, Error *err);

/* These leave the value as it is when the attribute is absent. */
bool xml_int(const XmlNode *node, const char *name, int low, int high, int *value, Error *err);
bool xml_float(const XmlNode *node, const char *name, float *value, Error *err);
bool xml_bool(const XmlNode *node, const char *name, bool *value, Error *err);
bool xml_vector(const XmlNode *node, const char *name, float value[3], Error *err);

/* Prefixes an error with the place of an attribute, and returns false. */
bool xml_blame(const XmlNode *node, const char *name, Error *err);

/* Appends UTF-8 text as ASCII that is safe in content and in a quoted attribute. */
void xml_escape(Buffer *out, const char *text);
