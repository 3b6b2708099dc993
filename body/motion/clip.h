/* A CLIP resource of The Sims 3, as Sims tools export it. Metres, Y up, Z forward. */
#pragma once

#include "body/motion/animation.h"
#include "core/base/error.h"

#define CLIP_SIZE_LIMIT (16 * MIB)
enum {
    CLIP_CURVE_LIMIT = 4096,
    CLIP_KEY_LIMIT = 1 << 21,
    CLIP_ITEM_LIMIT = 4096,
    CLIP_SECONDS_LIMIT = 600
};

/* The high byte of a curve's type. */
typedef enum { CLIP_POSITION = 1, CLIP_ROTATION = 2, CLIP_MORPH = 7 } ClipChannel;

typedef struct {
    uint32_t target; /* the hash of a bone's or a morph's name */
    uint16_t type;
    ClipChannel channel;
    size_t key_count; /* in the file; a curve with none has one key here, at rest */
    Curve curve;      /* a bone's whole transform from its parent; a morph's value is position.x */
} ClipCurve;

typedef struct {
    uint32_t index;
    const char *actor, *slot;
} ClipTarget;

typedef struct {
    ClipTarget *targets;
    size_t count;
} ClipChain;

typedef struct {
    uint16_t type;
    uint32_t id;
    float time;
    const char *name;
    Bytes details; /* laid out by the type */
} ClipEvent;

typedef struct {
    const char *name, *source, *actor;
    float frame_time;
    int frame_count;
    size_t indexed_float_count;
    ClipCurve *curves;
    size_t curve_count;
    bool has_chains;
    ClipChain *chains;
    size_t chain_count;
    ClipEvent *events;
    size_t event_count;
} Clip;

Clip *clip_parse(Arena *arena, Bytes file, Error *err);

const Curve *clip_find(const Clip *clip, uint32_t target, ClipChannel channel); /* or NULL */

uint32_t clip_hash(const char *name);     /* of a bone */
uint64_t clip_instance(const char *name); /* the resource id that the game looks a clip up by */
