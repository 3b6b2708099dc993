/* Private to the readers of avatar_lad.xml. */
#pragma once

#include "core/character/definition.h"

typedef struct {
    const char *name;
    ParamList *params;
} GlobalColour;

typedef struct {
    Arena *arena;
    Skeleton *skeleton;
    Definition *definition;
    GlobalColour *global_colours;
    size_t global_colour_count;
} Reader;

/* reader.c */
const char *reader_string(Reader *reader, const XmlNode *node, const char *name); /* or "" */
bool reader_colour(const XmlNode *node, const char *name, Colour *colour, Error *err);
bool reader_image(Reader *reader, const XmlNode *node, const char *name, const StaticImage **image,
                  Error *err);

/* read_params.c: defines the params under `parent`, and appends them to list. */
bool reader_params(Reader *reader, const XmlNode *parent, ParamList *list, Error *err);

/* read_body.c, once the params are indexed: meshes, their volume morphs, and attachment points. */
bool reader_body(Reader *reader, const XmlNode *root, Error *err);

/* read_layers.c: the global colours, layer sets and morph masks. */
bool reader_layers(Reader *reader, const XmlNode *root, Error *err);
