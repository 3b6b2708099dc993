#include "body/motion/anim_file.h"

#include <string.h>

#include "core/base/cursor.h"

enum {
    MOST_SECONDS = 60,
    MOST_JOINTS = 216,
    LAST_HAND_POSE = 14,
    KEY_SIZE = 8,
    OLD_KEY_SIZE = 16,
    CONSTRAINT_SIZE = 86
};
#define REACH 5.0F /* metres */

static float read_ranged(Cursor *in, float low, float high)
{
    float step = (high - low) / UINT16_MAX;
    float value = low + (float)cursor_le(in, 2) * step;
    return fabsf(value) < step ? 0 : value;
}

static const char *read_string(Arena *arena, Cursor *in)
{
    size_t length = in->rest.size ? strnlen((const char *)in->rest.data, in->rest.size) : 0;
    return arena_copy(arena, cursor_take(in, length + 1));
}

static void read_floats(Cursor *in, float *values, size_t count)
{
    for (size_t i = 0; i < count; i++)
        values[i] = cursor_f32(in);
}

static bool read_key(Cursor *in, const Animation *animation, bool is_rotation, Key *key)
{
    float limit = is_rotation ? 1 : REACH;
    float parts[3];
    key->time = animation->old_version ? cursor_f32(in) : read_ranged(in, 0, animation->duration);
    for (int i = 0; i < 3; i++)
        parts[i] = animation->old_version ? cursor_f32(in) : read_ranged(in, -limit, limit);
    Vec3 v = vec_of(parts);
    if (!is_rotation)
        key->position =
            (Vec3){CLAMP(v.x, -REACH, REACH), CLAMP(v.y, -REACH, REACH), CLAMP(v.z, -REACH, REACH)};
    else if (animation->old_version)
        key->rotation = quat_euler_zyx(v);
    else
        key->rotation = (Quat){v.x, v.y, v.z, sqrtf(fmaxf(0, 1 - vec_dot(v, v)))};
    return isfinite(key->time + v.x + v.y + v.z);
}

static bool read_curve(Arena *arena, Cursor *in, const Animation *animation, bool is_rotation,
                       Curve *curve)
{
    size_t size = animation->old_version ? OLD_KEY_SIZE : KEY_SIZE;
    Cursor keys = {.rest = cursor_take(in, cursor_le(in, 4) * size)};
    curve->stored = (Bytes){(const uint8_t *)arena_copy(arena, keys.rest), keys.rest.size};
    curve->count = keys.rest.size / size;
    curve->keys = arena_alloc(arena, curve->count, sizeof(Key));
    for (size_t i = 0; i < curve->count; i++)
        if (!read_key(&keys, animation, is_rotation, &curve->keys[i]))
            return false;
    animation_sort(curve);
    return true;
}

static bool read_track(Arena *arena, Cursor *in, const Animation *animation, Track *track,
                       Error *err)
{
    track->joint = read_string(arena, in);
    track->priority = (int32_t)cursor_le(in, 4);
    if (strcmp(track->joint, "mRoot") == 0 || strcmp(track->joint, "mScreen") == 0)
        return FAIL(err, ERROR_INVALID, "%s may not be animated", track->joint);
    if (!read_curve(arena, in, animation, true, &track->rotations) ||
        !read_curve(arena, in, animation, false, &track->positions))
        return FAIL(err, ERROR_INVALID, "a key of %.40s is not a number", track->joint);
    return true;
}

/* Viewers ignore a count above ten, but such files exist, and their constraints are all there. */
static void read_constraints(Arena *arena, Cursor *in, Animation *animation)
{
    Cursor ahead = *in;
    size_t count = cursor_le(&ahead, 4);
    animation->counts_constraints = !ahead.overrun && count <= ahead.rest.size / CONSTRAINT_SIZE;
    if (animation->counts_constraints)
        *in = ahead;
    while (animation->counts_constraints && animation->constraint_count < count) {
        Constraint *constraint =
            ARENA_APPEND(arena, animation->constraints, animation->constraint_count);
        constraint->chain_length = cursor_u8(in);
        constraint->type = cursor_u8(in);
        cursor_read(in, constraint->source, sizeof constraint->source);
        read_floats(in, constraint->source_offset, 3);
        cursor_read(in, constraint->target, sizeof constraint->target);
        read_floats(in, constraint->target_offset, 3);
        read_floats(in, constraint->target_direction, 3);
        read_floats(in, constraint->ease, 4);
    }
    animation->tail = (Bytes){(const uint8_t *)arena_copy(arena, in->rest), in->rest.size};
}

static bool check_header(const Animation *animation, size_t joint_count, Error *err)
{
    if (!(animation->duration >= 0 && animation->duration <= MOST_SECONDS))
        return FAIL(err, ERROR_INVALID, "it lasts %g seconds, where the format allows %d",
                    (double)animation->duration, MOST_SECONDS);
    if (joint_count < 1 || joint_count > MOST_JOINTS)
        return FAIL(err, ERROR_INVALID, "it moves %zu joints, where the format allows 1 to %d",
                    joint_count, MOST_JOINTS);
    if (animation->priority < ANIMATION_BASE_PRIORITY || animation->hand_pose > LAST_HAND_POSE ||
        !isfinite(animation->loop_in + animation->loop_out + animation->ease_in +
                  animation->ease_out))
        return FAIL(err, ERROR_INVALID, "its priority, hand pose, loop or ease is out of range");
    return true;
}

static bool read_animation(Arena *arena, Cursor *in, Animation *animation, Error *err)
{
    uint32_t version = cursor_le(in, 4);
    animation->old_version = version == 1 << 16;
    if (version != 1 && !animation->old_version)
        return FAIL(err, ERROR_INVALID, "not an animation of version 1.0 or 0.1");
    animation->priority = (int32_t)cursor_le(in, 4);
    animation->duration = cursor_f32(in);
    animation->emote = read_string(arena, in);
    animation->loop_in = cursor_f32(in);
    animation->loop_out = cursor_f32(in);
    animation->loop = (int32_t)cursor_le(in, 4);
    animation->ease_in = cursor_f32(in);
    animation->ease_out = cursor_f32(in);
    animation->hand_pose = cursor_le(in, 4);
    size_t count = cursor_le(in, 4);
    if (!in->overrun && !check_header(animation, count, err))
        return false;
    while (!in->overrun && animation->track_count < count) {
        if (!read_track(arena, in, animation,
                        ARENA_APPEND(arena, animation->tracks, animation->track_count), err))
            return false;
    }
    if (in->overrun)
        return FAIL(err, ERROR_INVALID, "the animation is cut short");
    read_constraints(arena, in, animation);
    return true;
}

Animation *anim_file_parse(Arena *arena, Bytes file, Error *err)
{
    if (file.size > ANIM_FILE_SIZE_LIMIT) {
        error_set(err, ERROR_TOO_LARGE, "larger than the limit of %zu MiB for an animation",
                  ANIM_FILE_SIZE_LIMIT / MIB);
        return NULL;
    }
    if (!arena_charge(arena, file.size + file.size / KEY_SIZE * ANIMATION_KEY_COST, err))
        return NULL;
    Animation *animation = ARENA_NEW(arena, Animation);
    return read_animation(arena, &(Cursor){.rest = file}, animation, err) ? animation : NULL;
}

static void write_ranged(Buffer *out, float value, float low, float high)
{
    float part = high > low ? (value - low) / (high - low) : 0;
    buffer_add_le(out, (uint32_t)lroundf(fminf(fmaxf(part, 0), 1) * UINT16_MAX), 2);
}

static void write_floats(Buffer *out, const float *values, size_t count)
{
    for (size_t i = 0; i < count; i++)
        buffer_add_f32(out, values[i]);
}

/* A rotation's w is left out, so it must not be negative. */
static void write_curve(Buffer *out, const Animation *animation, bool is_rotation,
                        const Curve *curve)
{
    buffer_add_le(out, (uint32_t)curve->count, 4);
    buffer_add(out, curve->stored.data, curve->stored.size);
    for (size_t i = 0; curve->stored.size == 0 && i < curve->count; i++) {
        const Key *key = &curve->keys[i];
        Quat q = key->rotation;
        Vec3 v = is_rotation ? vec_scale((Vec3){q.x, q.y, q.z}, q.w < 0 ? -1 : 1) : key->position;
        float limit = is_rotation ? 1 : REACH;
        write_ranged(out, key->time, 0, animation->duration);
        write_ranged(out, v.x, -limit, limit);
        write_ranged(out, v.y, -limit, limit);
        write_ranged(out, v.z, -limit, limit);
    }
}

static void write_constraint(Buffer *out, const Constraint *constraint)
{
    buffer_add_u8(out, constraint->chain_length);
    buffer_add_u8(out, constraint->type);
    buffer_add(out, constraint->source, sizeof constraint->source);
    write_floats(out, constraint->source_offset, 3);
    buffer_add(out, constraint->target, sizeof constraint->target);
    write_floats(out, constraint->target_offset, 3);
    write_floats(out, constraint->target_direction, 3);
    write_floats(out, constraint->ease, 4);
}

bool anim_file_write(Buffer *out, const Animation *animation, Error *err)
{
    if (!check_header(animation, animation->track_count, err))
        return false;
    buffer_add_le(out, animation->old_version ? 1 << 16 : 1, 4);
    buffer_add_le(out, (uint32_t)animation->priority, 4);
    buffer_add_f32(out, animation->duration);
    buffer_add(out, animation->emote, strlen(animation->emote) + 1);
    write_floats(out, (float[]){animation->loop_in, animation->loop_out}, 2);
    buffer_add_le(out, (uint32_t)animation->loop, 4);
    write_floats(out, (float[]){animation->ease_in, animation->ease_out}, 2);
    buffer_add_le(out, animation->hand_pose, 4);
    buffer_add_le(out, (uint32_t)animation->track_count, 4);
    for (const Track *track = animation->tracks;
         track != END_OF(animation->tracks, animation->track_count); track++) {
        buffer_add(out, track->joint, strlen(track->joint) + 1);
        buffer_add_le(out, (uint32_t)track->priority, 4);
        write_curve(out, animation, true, &track->rotations);
        write_curve(out, animation, false, &track->positions);
    }
    if (animation->counts_constraints)
        buffer_add_le(out, (uint32_t)animation->constraint_count, 4);
    for (size_t i = 0; i < animation->constraint_count; i++)
        write_constraint(out, &animation->constraints[i]);
    buffer_add(out, animation->tail.data, animation->tail.size);
    return true;
}
