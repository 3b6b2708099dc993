/* One wearable asset: a body part or a garment. */
#pragma once

#include "core/avatar/face.h"
#include "core/base/arena.h"
#include "core/base/error.h"

#define WEARABLE_SIZE_LIMIT (256 * KIB)
enum { WEARABLE_PARAM_LIMIT = 2048, WEARABLE_NEWEST_VERSION = 24 };

typedef struct {
    int id;
    float value;
} WearableParam;

typedef struct {
    int face;
    Uuid id;
} WearableTexture;

/* The permissions or the sale terms: of no use to a bake, but kept for writing the file back. */
typedef struct {
    struct WearableField {
        const char *key, *value;
    } * fields;
    size_t count;
} WearableBlock;

typedef struct {
    Uuid asset_id; /* not in the file; null if unknown */
    int version;
    const char *name, *description;
    WearableBlock permissions, sale_info;
    WearableType type;
    WearableParam *params; /* in file order; of a repeated id or face, the last counts */
    size_t param_count;
    WearableTexture *textures;
    size_t texture_count;
    bool has_follower; /* the file goes on with another wearable, which has not been read */
} Wearable;

/* Errors name the line. */
Wearable *wearable_parse(Arena *arena, Bytes file, Error *err);
void wearable_write(Buffer *out, const Wearable *wearable);

/* With no params, and the textures that a new body part has in a viewer. */
Wearable *wearable_new(Arena *arena, WearableType type, const char *name);
Wearable *wearable_copy(Arena *arena, const Wearable *wearable);

void wearable_set_param(Arena *arena, Wearable *wearable, int id, float value);
void wearable_set_texture(Arena *arena, Wearable *wearable, int face, Uuid id);

/* NULL if the file does not list the face. */
const Uuid *wearable_texture(const Wearable *wearable, int face);
