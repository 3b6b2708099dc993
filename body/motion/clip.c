#include "body/motion/clip.h"

#include <ctype.h>
#include <string.h>

#include "core/base/cursor.h"
#include "core/format/text.h"

enum {
    TYPE_ID = 0x6b20c4f3,
    INDEXED_POSITION = 0x103,
    NO_POSITION = 0x10b,
    PACKED_POSITION = 0x112,
    NO_ROTATION = 0x20c,
    NO_ROTATION_TOO = 0x211,
    PACKED_ROTATION = 0x214,
    PACKED_MORPH = 0x705,
    NO_MORPH = 0x709,
    CURVE_SIZE = 20,
    SLOT_NAME_SIZE = 512,
};

/* A cursor at an offset from where `base` starts. */
static Cursor at(Bytes base, size_t offset)
{
    Cursor in = {.rest = base};
    cursor_take(&in, offset);
    return in;
}

/* The main header's offsets count from where they stand. */
static Cursor follow(Cursor *in, bool *present)
{
    Bytes here = in->rest;
    size_t offset = cursor_le(in, 4);
    *present = offset > 0;
    return at(here, offset);
}

static const char *string_of(Arena *arena, Bytes bytes)
{
    return text_repair(arena,
                       bytes_of_string(arena_copy(arena, bytes_first(bytes, SLOT_NAME_SIZE))));
}

/* From 0 to 1, or an indexed float; the sign, scale and offset are applied later. */
static bool read_parts(Cursor *in, uint16_t type, Bytes floats, float parts[4])
{
    uint32_t packed = type == PACKED_POSITION ? cursor_le(in, 4) : 0;
    for (int i = 0; i < (type == PACKED_ROTATION ? 4 : type == PACKED_MORPH ? 1 : 3); i++) {
        if (type == PACKED_POSITION) {
            parts[i] = (float)(packed >> 10 * i & 1023) / 1023;
        } else if (type == INDEXED_POSITION) {
            Cursor entry = at(floats, cursor_le(in, 2) * sizeof(float));
            parts[i] = cursor_f32(&entry);
            in->overrun |= entry.overrun;
        } else {
            uint32_t most = type == PACKED_ROTATION ? 4095 : UINT16_MAX;
            parts[i] = (float)(cursor_le(in, 2) & most) / (float)most;
        }
    }
    return !in->overrun;
}

typedef struct {
    Arena *arena;
    Clip *clip;
    Bytes section; /* from the _S3Clip_ header on */
    Bytes floats;
    size_t keys_left;
} Parser;

static bool read_keys(Parser *parser, Cursor in, float offset, float scale, ClipCurve *curve)
{
    for (size_t n = 0; n < curve->key_count; n++) {
        Key *key = &curve->curve.keys[n];
        key->time = (float)cursor_le(&in, 2) * parser->clip->frame_time;
        uint32_t signs = cursor_le(&in, 2);
        float parts[4] = {0};
        if (!read_parts(&in, curve->type, parser->floats, parts))
            return false;
        for (int i = 0; i < 4; i++)
            if (!(fabsf(parts[i] = offset + (signs >> i & 1 ? -parts[i] : parts[i]) * scale) <
                  1e6F))
                return false;
        if (curve->channel == CLIP_ROTATION)
            key->rotation = (Quat){parts[0], parts[1], parts[2], parts[3]};
        else
            key->position = curve->channel == CLIP_MORPH ? (Vec3){parts[0]} : vec_of(parts);
    }
    animation_sort(&curve->curve);
    return true;
}

static bool read_curve(Parser *parser, Cursor *in, ClipCurve *curve, Error *err)
{
    Cursor keys = at(parser->section, cursor_le(in, 4));
    curve->target = cursor_le(in, 4);
    float offset = cursor_f32(in);
    float scale = cursor_f32(in);
    curve->key_count = cursor_le(in, 2);
    uint16_t type = curve->type = (uint16_t)cursor_le(in, 2);
    curve->channel = type >> 8;

    bool keyed = type == INDEXED_POSITION || type == PACKED_POSITION || type == PACKED_ROTATION ||
                 type == PACKED_MORPH;
    bool still =
        type == NO_POSITION || type == NO_ROTATION || type == NO_ROTATION_TOO || type == NO_MORPH;
    if (!keyed && !(still && curve->key_count == 0))
        return FAIL(err, ERROR_INVALID, "frame data of the unknown type 0x%x, with %zu keys", type,
                    curve->key_count);
    if (curve->key_count > parser->keys_left)
        return FAIL(err, ERROR_TOO_LARGE, "more than the limit of %d keys", CLIP_KEY_LIMIT);
    if (!arena_charge(parser->arena, curve->key_count * ANIMATION_KEY_COST, err))
        return false;
    parser->keys_left -= curve->key_count;
    curve->curve.count = MAX(curve->key_count, 1);
    curve->curve.keys = arena_alloc(parser->arena, curve->curve.count, sizeof(Key));
    if (curve->channel == CLIP_ROTATION)
        curve->curve.keys->rotation = QUAT_IDENTITY;
    if (!read_keys(parser, keys, offset, scale, curve))
        return FAIL(err, ERROR_INVALID, "its keys are cut short or out of range");
    return true;
}

static bool read_section(Arena *arena, Bytes section, Clip *clip, Error *err)
{
    Cursor in = {.rest = section};
    if (!bytes_equal(cursor_take(&in, 8), BYTES_LITERAL("_pilC3S_")))
        return FAIL(err, ERROR_INVALID, "the clip has no _S3Clip_ section where its header says");
    cursor_take(&in, 8); /* version, blank */
    clip->frame_time = cursor_f32(&in);
    clip->frame_count = (int)cursor_le(&in, 2);
    cursor_take(&in, 2);
    size_t count = cursor_le(&in, 4);
    clip->indexed_float_count = cursor_le(&in, 4);
    Cursor curves = at(section, cursor_le(&in, 4));
    Cursor data = at(section, cursor_le(&in, 4));
    clip->name = string_of(arena, at(section, cursor_le(&in, 4)).rest);
    clip->source = string_of(arena, at(section, cursor_le(&in, 4)).rest);
    Parser parser = {arena, clip, section,
                     cursor_take(&data, clip->indexed_float_count * sizeof(float)), CLIP_KEY_LIMIT};

    if (in.overrun || data.overrun || curves.rest.size / CURVE_SIZE < count)
        return FAIL(err, ERROR_INVALID, "the clip is cut short");
    if (count > CLIP_CURVE_LIMIT ||
        !(clip->frame_time > 0 &&
          clip->frame_time * (float)MAX(clip->frame_count, 1) <= CLIP_SECONDS_LIMIT))
        return FAIL(err, ERROR_TOO_LARGE,
                    "more than the limit of %d curves, or not within 0 to %d seconds",
                    CLIP_CURVE_LIMIT, CLIP_SECONDS_LIMIT);
    while (clip->curve_count < count)
        if (!read_curve(&parser, &curves, ARENA_APPEND(arena, clip->curves, clip->curve_count),
                        err))
            return FAIL_IN(err, "curve %zu", clip->curve_count - 1);
    return true;
}

/* Both levels are a count and then offsets, which count from the first of them. */
static bool read_chains(Arena *arena, Cursor in, Clip *clip)
{
    size_t allowance = CLIP_ITEM_LIMIT;
    size_t count = cursor_le(&in, 4);
    for (Bytes base = in.rest; clip->chain_count < count;) {
        ClipChain *chain = ARENA_APPEND(arena, clip->chains, clip->chain_count);
        Cursor list = at(base, cursor_le(&in, 4));
        cursor_take(&list, 4); /* padding */
        size_t target_count = cursor_le(&list, 4);
        if (in.overrun || list.overrun || target_count >= allowance)
            return false;
        allowance -= target_count + 1;
        for (Bytes list_base = list.rest; chain->count < target_count;) {
            ClipTarget *target = ARENA_APPEND(arena, chain->targets, chain->count);
            Cursor entry = at(list_base, cursor_le(&list, 4));
            target->index = cursor_le(&entry, 4);
            target->actor = string_of(arena, cursor_take(&entry, SLOT_NAME_SIZE));
            target->slot = string_of(arena, cursor_take(&entry, SLOT_NAME_SIZE));
            if (list.overrun || entry.overrun)
                return false;
        }
    }
    return !in.overrun;
}

static bool read_event(Arena *arena, Cursor *in, ClipEvent *event, Error *err)
{
    /* By type; an event does not say how long it is. The page gives type 5 one word too few. */
    static const int sizes[] = {-1, 80, 4, 128, 0, 24, 4, -1, -1, 4, 8};
    event->type = (uint16_t)cursor_le(in, 2);
    cursor_take(in, 2);
    event->id = cursor_le(in, 4);
    event->time = cursor_f32(in);
    cursor_take(in, 12);
    size_t length = cursor_le(in, 4);
    event->name = string_of(arena, bytes_first(cursor_take(in, (length + 4) & ~(size_t)3), length));
    if (!in->overrun && (event->type >= COUNT_OF(sizes) || sizes[event->type] < 0))
        return FAIL(err, ERROR_INVALID, "an event of the unknown type %u", event->type);
    Bytes details = cursor_take(in, in->overrun ? 0 : (size_t)sizes[event->type]);
    event->details = (Bytes){(const uint8_t *)arena_copy(arena, details), details.size};
    if (in->overrun)
        return FAIL(err, ERROR_INVALID, "the events are cut short");
    return true;
}

static bool read_events(Arena *arena, Cursor in, Clip *clip, Error *err)
{
    bool marked = bytes_equal(cursor_take(&in, 4), BYTES_LITERAL("=CE="));
    cursor_take(&in, 4); /* version */
    size_t count = cursor_le(&in, 4);
    cursor_take(&in, 8); /* size, and the offset of what follows at once */
    if (!marked || in.overrun || count > CLIP_ITEM_LIMIT)
        return FAIL(err, ERROR_INVALID, "the events are cut short or damaged");
    while (clip->event_count < count)
        if (!read_event(arena, &in, ARENA_APPEND(arena, clip->events, clip->event_count), err))
            return false;
    return true;
}

static bool read_clip(Arena *arena, Bytes file, Clip *clip, Error *err)
{
    if (file.size > CLIP_SIZE_LIMIT)
        return FAIL(err, ERROR_TOO_LARGE, "larger than the limit of %zu MiB for a clip",
                    CLIP_SIZE_LIMIT / MIB);
    Cursor in = {.rest = file};
    if (cursor_le(&in, 4) != TYPE_ID)
        return FAIL(err, ERROR_INVALID, "not a CLIP resource");
    cursor_take(&in, 4); /* a linked clip, which none has */
    size_t size = cursor_le(&in, 4);
    bool present;
    Cursor section = follow(&in, &present);
    Cursor chains = follow(&in, &clip->has_chains);
    Cursor actor = follow(&in, &present);
    clip->actor = present ? string_of(arena, actor.rest) : "";
    Cursor events = follow(&in, &present);
    Bytes content = cursor_take(&section, size);
    if (in.overrun || section.overrun)
        return FAIL(err, ERROR_INVALID, "the clip is cut short");
    if (!read_section(arena, content, clip, err))
        return false;
    if (clip->has_chains && !read_chains(arena, chains, clip))
        return FAIL(err, ERROR_INVALID, "the actor and slot table is cut short or damaged");
    if (!present)
        return true;
    return read_events(arena, events, clip, err);
}

Clip *clip_parse(Arena *arena, Bytes file, Error *err)
{
    Clip *clip = ARENA_NEW(arena, Clip);
    return read_clip(arena, file, clip, err) ? clip : NULL;
}

const Curve *clip_find(const Clip *clip, uint32_t target, ClipChannel channel)
{
    for (size_t i = 0; i < clip->curve_count; i++)
        if (clip->curves[i].target == target && clip->curves[i].channel == channel)
            return &clip->curves[i].curve;
    return NULL;
}

/* FNV-1, which multiplies first. */
uint32_t clip_hash(const char *name)
{
    uint32_t hash = 0x811c9dc5;
    for (; *name; name++)
        hash = hash * 0x01000193 ^ (uint32_t)tolower((uint8_t)*name);
    return hash;
}

static uint64_t hash_on(uint64_t hash, const char *text, size_t length)
{
    for (size_t i = 0; i < length; i++)
        hash = hash * 0x100000001b3 ^ (uint64_t)tolower((uint8_t)text[i]);
    return hash;
}

static uint64_t age_mask(const char *actor, size_t length)
{
    static const char *const ages[] = {[1] = "b", "p",           "c",  "t",  "h",
                                       "e",       [8] = "ad",    "cd", "al", [0xd] = "ac",
                                       "cc",      [0x10] = "ah", "ch", "ab", "ar"};
    for (size_t mask = 0; mask < COUNT_OF(ages); mask++)
        if (ages[mask] && strlen(ages[mask]) == length &&
            strncasecmp(ages[mask], actor, length) == 0)
            return mask;
    return 0;
}

/*
 * A name starts "x_" or "x2y_". It is hashed as if for adults, and the ages go into the top bytes.
 */
uint64_t clip_instance(const char *name)
{
    const uint64_t top = (uint64_t)1 << 63;
    uint64_t hash = 0xcbf29ce484222325;
    uint64_t ages = 0;
    for (int shift = 56; shift >= 48 && strchr(name, '_'); shift -= 8) {
        size_t length = strcspn(name, shift == 56 ? "2_" : "_");
        uint64_t mask = age_mask(name, length);
        ages |= mask << shift;
        hash =
            hash_on(mask ? hash_on(hash, "a", 1) : hash_on(hash, name, length), name + length, 1);
        name += length + 1;
        if (name[-1] == '_')
            break;
    }
    return (hash_on(hash, name, strlen(name)) & ~top) ^ (ages ? ages | top : 0);
}
