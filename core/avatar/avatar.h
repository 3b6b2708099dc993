/* An outfit with its params resolved. A table of values is indexed by Param.index. */
#pragma once

#include "core/avatar/outfit.h"

typedef struct {
    const Wearable *wearable;
    const float *values; /* meaningful for the params that its type owns */
} Worn;

typedef struct {
    const Character *character;
    struct {
        Worn *items; /* lowest first */
        size_t count;
    } worn[WEARABLE_TYPE_COUNT];
    const float *values;
    Sex sex;
    Bytes vector;
} Avatar;

Avatar *avatar_resolve(Arena *arena, const Character *character, const Outfit *outfit);

/* As a viewer sees someone else: from a vector of the character's length, wearing nothing. */
Avatar *avatar_from_vector(Arena *arena, const Character *character, Bytes vector);

/* The same from a vector of any length, marked as that of a server's bake. */
Avatar *avatar_adopt_vector(Arena *arena, const Character *character, Bytes vector);

/* From a wearable's own table if it is given and owns the param; else from the avatar's. */
float avatar_stored(const Avatar *avatar, const Worn *worn, const Param *param);

/* The same, but the default for a param of the other sex. */
float avatar_effective(const Avatar *avatar, const Worn *worn, const Param *param);
