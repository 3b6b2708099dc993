/* The XML shape files that viewers export, and genepool.xml, which holds many. */
#pragma once

#include "core/wearable/wearable.h"

enum { ARCHETYPE_NO_BYTE = -1 };

typedef struct {
    int id;
    const char *name; /* may be NULL */
    bool has_value;
    float value;
    int byte; /* the u8 attribute, or ARCHETYPE_NO_BYTE */
} ArchetypeParam;

typedef struct {
    const char *name;
    ArchetypeParam *params;
    size_t param_count;
    WearableTexture *textures;
    size_t texture_count;
} Archetype;

typedef struct {
    Archetype *archetypes; /* at least one */
    size_t count;
} Genepool;

/* Errors name the line. */
Genepool *archetype_parse(Arena *arena, Bytes file, Error *err);
void archetype_write(Buffer *out, const Genepool *pool);

/* Letter case and space around the name do not count. pool may be NULL. */
const Archetype *archetype_find(const Genepool *pool, const char *name);
