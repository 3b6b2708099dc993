#include "core/format/xml.h"

#include <libxml/SAX2.h>
#include <libxml/dict.h>
#include <libxml/parser.h>
#include <libxml/parserInternals.h>
#include <limits.h>
#include <pthread.h>
#include <string.h>
#include <strings.h>

#include "core/format/number.h"
#include "core/format/text.h"

typedef struct {
    Arena *arena;
    xmlParserCtxt *parser;
    Bytes unread;
    Error *err;
    bool failed;
    size_t element_count;
    Buffer text;
    int depth;
    XmlNode *open[XML_DEPTH_LIMIT + 1];  /* open[0] holds the root */
    int namespaces[XML_DEPTH_LIMIT + 1]; /* in scope at each depth */
    XmlNode **tail;                      /* where the next element is linked */
} Builder;

static void refuse(Builder *builder, ErrorCode code, const char *reason)
{
    if (!builder->failed)
        error_set(builder->err, code, "line %d: %s", xmlSAX2GetLineNumber(builder->parser), reason);
    builder->failed = true;
}

static void stop(Builder *builder, ErrorCode code, const char *reason)
{
    refuse(builder, code, reason);
    xmlStopParser(builder->parser);
}

/* libxml2 gives five pointers for each attribute. */
enum { SAX_NAME, SAX_PREFIX, SAX_URI, SAX_VALUE, SAX_VALUE_END, SAX_STRIDE };

static void copy_attributes(Arena *arena, XmlNode *node, const xmlChar **sax, size_t count)
{
    node->attributes = arena_alloc(arena, count, sizeof *node->attributes);
    node->attribute_count = count;
    for (size_t i = 0; i < count; i++, sax += SAX_STRIDE) {
        Bytes value = {sax[SAX_VALUE], (size_t)(sax[SAX_VALUE_END] - sax[SAX_VALUE])};
        node->attributes[i].name = arena_string(arena, (const char *)sax[SAX_NAME]);
        node->attributes[i].value = arena_copy(arena, value);
    }
}

static void on_start(void *context, const xmlChar *name, const xmlChar *prefix, const xmlChar *uri,
                     int namespace_count, const xmlChar **namespaces, int attribute_count,
                     int defaulted_count, const xmlChar **attributes)
{
    (void)prefix, (void)uri, (void)namespaces, (void)defaulted_count;
    Builder *builder = context;
    if (builder->depth == XML_DEPTH_LIMIT) {
        stop(builder, ERROR_TOO_LARGE, "nested deeper than the limit of 64 elements");
        return;
    }
    if (++builder->element_count > XML_ELEMENT_LIMIT) {
        stop(builder, ERROR_TOO_LARGE, "more than the limit of 100000 elements");
        return;
    }
    int in_scope = builder->namespaces[builder->depth] + namespace_count;
    if (in_scope > XML_NAMESPACE_LIMIT) {
        stop(builder, ERROR_TOO_LARGE, "more than the limit of 256 namespaces in scope");
        return;
    }
    builder->namespaces[builder->depth + 1] = in_scope;
    XmlNode *node = ARENA_NEW(builder->arena, XmlNode);
    node->name = arena_string(builder->arena, (const char *)name);
    node->line = xmlSAX2GetLineNumber(builder->parser);
    copy_attributes(builder->arena, node, attributes, (size_t)attribute_count);
    *builder->tail = node;
    builder->tail = &node->children;
    builder->open[++builder->depth] = node;
    builder->text.size = 0;
}

static void on_end(void *context, const xmlChar *name, const xmlChar *prefix, const xmlChar *uri)
{
    (void)name, (void)prefix, (void)uri;
    Builder *builder = context;
    if (builder->failed)
        return;
    XmlNode *node = builder->open[builder->depth--];
    bool has_text = !node->children && builder->text.size > 0;
    node->text = has_text ? arena_copy(builder->arena, buffer_bytes(&builder->text)) : "";
    builder->tail = &node->next;
}

static void on_text(void *context, const xmlChar *text, int length)
{
    Builder *builder = context;
    buffer_add(&builder->text, text, (size_t)length);
}

/* Called before the internal subset is read. */
static void on_doctype(void *context, const xmlChar *name, const xmlChar *public_id,
                       const xmlChar *system_id)
{
    (void)name;
    Builder *builder = context;
    if (public_id || system_id || *builder->parser->input->cur == '[')
        stop(builder, ERROR_INVALID, "a DOCTYPE with declarations or entities is not accepted");
}

/* The parameter became const in libxml2 2.12. */
#if LIBXML_VERSION >= 21200
static void on_error(void *context, const xmlError *error)
#else
static void on_error(void *context, xmlError *error)
#endif
{
    Builder *builder = context;
    if (error->level != XML_ERR_FATAL || builder->failed)
        return;
    const char *message = error->message ? error->message : "unknown error";
    error_set(builder->err, ERROR_INVALID, "line %d: malformed XML: %.*s", error->line,
              (int)MIN(strcspn(message, "\n"), 200), message);
    builder->failed = true;
}

/*
 * The text is UTF-8 by now, whatever its declaration says, and viewers write declarations that
 * are not well-formed (standalone="true"). Blanking it keeps the line numbers.
 */
static void blank_declaration(char *text)
{
    char *start = text + strspn(text, " \t\n");
    char *end = strncasecmp(start, "<?xml", strlen("<?xml")) == 0 ? strstr(start, "?>") : NULL;
    for (char *next = start; end && next < end + strlen("?>"); next++)
        *next = *next == '\n' ? '\n' : ' ';
}

/* Returns the end of the comment, CDATA section or instruction that starts here, or NULL. */
static const char *skip_unparsed(const char *tag)
{
    static const char *const kinds[][2] = {{"<!--", "-->"}, {"<![CDATA[", "]]>"}, {"<?", "?>"}};
    for (size_t i = 0; (tag[1] == '!' || tag[1] == '?') && i < COUNT_OF(kinds); i++) {
        if (strncmp(tag, kinds[i][0], strlen(kinds[i][0])) != 0)
            continue;
        const char *end = strstr(tag + strlen(kinds[i][0]), kinds[i][1]);
        return end ? end : strchr(tag, '\0');
    }
    return NULL;
}

/* Each attribute has one value in quotes. Returns the tag's end. */
static const char *count_attributes(const char *next, size_t *count)
{
    for (; *next && *next != '>'; next++) {
        if (*next != '"' && *next != '\'')
            continue;
        const char *end = strchr(next + 1, *next);
        if (!end)
            return strchr(next, '\0');
        next = end;
        ++*count;
    }
    return next;
}

/* libxml2 compares a tag's attributes pairwise, so their number is checked before it starts. */
static bool check_attribute_counts(const char *text, Error *err)
{
    for (const char *next = text; (next = strchr(next, '<'));) {
        size_t count = 0;
        const char *end = skip_unparsed(next);
        next = end ? end : count_attributes(next, &count);
        if (count > XML_ATTRIBUTE_LIMIT)
            return FAIL(err, ERROR_TOO_LARGE, "an element has more than the limit of %d attributes",
                        XML_ATTRIBUTE_LIMIT);
    }
    return true;
}

/* Its dictionary has every kind of name, also those of instructions, which no handler hears of. */
static void check_name_count(Builder *builder)
{
    if (builder->parser && xmlDictSize(builder->parser->dict) > XML_NAME_LIMIT)
        refuse(builder, ERROR_TOO_LARGE, "more than the limit of 16384 different names");
}

/* After an error libxml2 parses on with the handlers off, so from then on it gets nothing more. */
static int on_read(void *context, char *out, int size)
{
    Builder *builder = context;
    check_name_count(builder);
    Bytes piece = bytes_first(builder->unread, builder->failed ? 0 : (size_t)size);
    memcpy(out, piece.data, piece.size);
    builder->unread = bytes_after(builder->unread, piece.size);
    return (int)piece.size;
}

/* Each element and attribute has one of two marks. Its cost includes what is then made of it. */
static size_t memory_cost(Bytes file)
{
    enum { COPIES_OF_TEXT = 4, MARK_COST = 256 };
    size_t marks = 0;
    for (size_t i = 0; i < file.size; i++)
        marks += file.data[i] == '<' || file.data[i] == '=';
    return COPIES_OF_TEXT * file.size + MARK_COST * marks;
}

static const XmlNode *build(Arena *arena, const char *text, Error *err)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, xmlInitParser);

    XmlNode document = {0};
    Builder builder = {.arena = arena, .err = err, .open = {&document}, .tail = &document.children};
    builder.unread = bytes_of_string(text);
    builder.parser = memory_check(
        xmlCreateIOParserCtxt(NULL, NULL, on_read, NULL, &builder, XML_CHAR_ENCODING_NONE));
    /* NOENT only makes &amp; arrive as &: on_doctype() leaves no other entity to replace. */
    xmlCtxtUseOptions(builder.parser, XML_PARSE_NONET | XML_PARSE_NOENT | XML_PARSE_IGNORE_ENC);
    *builder.parser->sax = (xmlSAXHandler){
        .initialized = XML_SAX2_MAGIC,
        .startElementNs = on_start,
        .endElementNs = on_end,
        .characters = on_text,
        .cdataBlock = on_text,
        .internalSubset = on_doctype,
        .serror = on_error,
    };
    builder.parser->userData = &builder;
    if (xmlParseDocument(builder.parser) != 0 || !document.children)
        stop(&builder, ERROR_INVALID, "malformed XML");
    check_name_count(&builder);
    xmlFreeParserCtxt(builder.parser);
    buffer_free(&builder.text);
    return builder.failed ? NULL : document.children;
}

static bool is_forbidden(unsigned long character)
{
    return character > INT_MAX || !IS_CHAR(character);
}

/* References such as &#x0; are blanked, and so are the characters themselves. */
static void blank_control_characters(char *text)
{
    for (char *next = text; *next; next++)
        if ((uint8_t)*next < ' ' && is_forbidden((uint8_t)*next))
            *next = ' ';
    for (char *next = text; (next = strstr(next, "&#")); next++) {
        bool is_hex = next[2] == 'x';
        char *end;
        unsigned long character = strtoul(next + 2 + is_hex, &end, is_hex ? 16 : 10);
        if (*end == ';' && is_forbidden(character))
            memset(next, ' ', (size_t)(end + 1 - next));
    }
}

static char *prepare(Arena *arena, Bytes file, Error *err)
{
    if (file.size > XML_SIZE_LIMIT) {
        error_set(err, ERROR_TOO_LARGE, "larger than the limit of %zu MiB for XML",
                  XML_SIZE_LIMIT / MIB);
        return NULL;
    }
    char *text = text_decode(arena, file, err);
    if (!text)
        return NULL;
    if (!check_attribute_counts(text, err))
        return NULL;
    if (*text == '\0') {
        error_set(err, ERROR_INVALID, "line 1: empty, where XML was expected");
        return NULL;
    }
    if (!arena_charge(arena, memory_cost(file), err))
        return NULL;
    blank_declaration(text);
    return text;
}

const XmlNode *xml_parse_loosely(Arena *arena, Bytes file, Error *err)
{
    char *text = prepare(arena, file, err);
    if (!text)
        return NULL;
    blank_control_characters(text);
    return build(arena, text, err);
}

const XmlNode *xml_parse(Arena *arena, Bytes file, const char *root_name, Error *err)
{
    const char *text = prepare(arena, file, err);
    if (!text)
        return NULL;
    const XmlNode *root = build(arena, text, err);
    if (root && strcmp(root->name, root_name) != 0) {
        error_set(err, ERROR_INVALID, "line %d: the root element is <%.40s>, not <%s>", root->line,
                  root->name, root_name);
        return NULL;
    }
    return root;
}

const XmlNode *xml_find(const XmlNode *node, const char *name)
{
    while (node && strcmp(node->name, name) != 0)
        node = node->next;
    return node;
}

const char *xml_child_text(const XmlNode *parent, const char *name)
{
    const XmlNode *child = xml_find(parent->children, name);
    return child ? child->text : "";
}

const char *xml_attribute(const XmlNode *node, const char *name)
{
    for (size_t i = 0; i < node->attribute_count; i++)
        if (strcmp(node->attributes[i].name, name) == 0)
            return node->attributes[i].value;
    return NULL;
}

bool xml_require(const XmlNode *node, const char *name, Error *err)
{
    if (!xml_attribute(node, name))
        return FAIL(err, ERROR_INVALID, "line %d: <%s> has no %s", node->line, node->name, name);
    return true;
}

bool xml_blame(const XmlNode *node, const char *name, Error *err)
{
    return FAIL_IN(err, "line %d: %s of <%s>", node->line, name, node->name);
}

bool xml_int(const XmlNode *node, const char *name, int low, int high, int *value, Error *err)
{
    const char *text = xml_attribute(node, name);
    if (!text)
        return true;
    if (number_parse_int(text, low, high, value, err))
        return true;
    return xml_blame(node, name, err);
}

bool xml_float(const XmlNode *node, const char *name, float *value, Error *err)
{
    const char *text = xml_attribute(node, name);
    if (!text)
        return true;
    if (number_parse_float(text, value, err))
        return true;
    return xml_blame(node, name, err);
}

bool xml_vector(const XmlNode *node, const char *name, float value[3], Error *err)
{
    const char *text = xml_attribute(node, name);
    if (!text)
        return true;
    if (number_parse_floats(text, " ", value, 3, err))
        return true;
    return xml_blame(node, name, err);
}

bool xml_bool(const XmlNode *node, const char *name, bool *value, Error *err)
{
    const char *text = xml_attribute(node, name);
    if (!text)
        return true;
    *value = strcasecmp(text, "true") == 0 || strcmp(text, "1") == 0;
    if (*value || strcasecmp(text, "false") == 0 || strcmp(text, "0") == 0)
        return true;
    error_set(err, ERROR_INVALID, "\"%.40s\" is neither true nor false", text);
    return xml_blame(node, name, err);
}

void xml_escape(Buffer *out, const char *text)
{
    for (Bytes rest = bytes_of_string(text); rest.size > 0;) {
        int length = (int)MIN(rest.size, 4);
        int c = xmlGetUTF8Char(rest.data, &length);
        if (!IS_CHAR(c))
            buffer_add_string(out, "&#65533;");
        else if (c < ' ' || c > '~' || strchr("<>&\"'", c))
            buffer_printf(out, "&#%d;", c);
        else
            buffer_add_u8(out, (unsigned)c);
        rest = bytes_after(rest, (size_t)MAX(length, 1));
    }
}
