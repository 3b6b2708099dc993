/* A character folder: the definition, its skeleton and its images. Immutable once loaded. */
#pragma once

#include "core/base/pool.h"
#include "core/base/warnings.h"
#include "core/character/definition.h"
#include "core/character/slider.h"
#include "core/wearable/archetype.h"

#define CHARACTER_DEFINITION_FILE "avatar_lad.xml"

/* The length of the vector that today's viewers send. */
enum { CHARACTER_CURRENT_VECTOR_SIZE = 253 };

typedef struct {
    const char *folder;
    Digest digest; /* of the definition, the skeleton and the images */
    Definition definition;
    Sliders sliders;
    Skeleton skeleton;
    Warnings warnings; /* true of every result made with this character */
} Character;

/* The pool, which may be NULL, reads the images. */
Character *character_load(Arena *arena, const char *folder, Pool *pool, Error *err);

/* Reads the folder's named archetypes, which few requests need. *pool is NULL if it has none. */
bool character_read_genepool(Arena *arena, const Character *character, const Genepool **pool,
                             Error *err);
