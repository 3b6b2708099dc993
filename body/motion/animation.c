#include "body/motion/animation.h"

enum { UPLOAD_PRIORITY = 2, FRAMES_PER_SECOND = 30 };
#define UPLOAD_EASE 0.3F

Animation *animation_new(Arena *arena, float duration)
{
    Animation *animation = ARENA_NEW(arena, Animation);
    float ease = fminf(UPLOAD_EASE, duration / 2);
    *animation = (Animation){
        .priority = UPLOAD_PRIORITY,
        .duration = duration,
        .emote = "",
        .loop_out = duration,
        .ease_in = ease,
        .ease_out = ease,
        .hand_pose = HAND_POSE_RELAXED,
        .counts_constraints = true,
    };
    return animation;
}

int animation_priority(const Animation *animation, const Track *track)
{
    enum { HIGHEST = 6 };
    return MIN(track->priority == ANIMATION_BASE_PRIORITY ? animation->priority : track->priority,
               HIGHEST);
}

float animation_time(const Animation *animation, float seconds)
{
    float length = animation->loop_out - animation->loop_in;
    if (!animation->loop || seconds <= animation->loop_out)
        return seconds;
    return length > 0 ? animation->loop_in + fmodf(seconds - animation->loop_out, length)
                      : animation->loop_out;
}

/* The last key at or before the time, and how far it is from there to the next. */
static const Key *locate(const Curve *curve, float time, float *weight)
{
    size_t low = 0;
    for (size_t high = curve->count; high - low > 1;) {
        size_t middle = (low + high) / 2;
        *(curve->keys[middle].time <= time ? &low : &high) = middle;
    }
    const Key *key = &curve->keys[low];
    bool between = low + 1 < curve->count && time > key->time;
    *weight = between ? (time - key[0].time) / (key[1].time - key[0].time) : 0;
    return key;
}

Quat animation_rotation_at(const Curve *curve, float time)
{
    float weight;
    const Key *key = locate(curve, time, &weight);
    return weight > 0 ? quat_mix(key[0].rotation, key[1].rotation, weight)
                      : quat_unit(key->rotation);
}

Vec3 animation_position_at(const Curve *curve, float time)
{
    float weight;
    const Key *key = locate(curve, time, &weight);
    return weight > 0 ? vec_mix(key[0].position, key[1].position, weight) : key->position;
}

static int compare_keys(const void *first, const void *second)
{
    const Key *a = *(const Key *const *)first;
    const Key *b = *(const Key *const *)second;
    return a->time != b->time ? (a->time > b->time) - (a->time < b->time) : (a > b) - (a < b);
}

/* Through pointers, whose order keeps keys of one time as they were. */
void animation_sort(Curve *curve)
{
    Key *copy = memory_new(curve->count, sizeof *copy);
    const Key **order = memory_new(curve->count, sizeof(Key *));
    for (size_t i = 0; i < curve->count; i++) {
        copy[i] = curve->keys[i];
        order[i] = &copy[i];
    }
    qsort(order, curve->count, sizeof(Key *), compare_keys);
    for (size_t i = 0; i < curve->count; i++)
        curve->keys[i] = *order[i];
    free(order);
    free(copy);
}

size_t animation_steps(const Animation *animation)
{
    size_t least = (size_t)fmaxf(roundf(animation->duration * FRAMES_PER_SECOND), 1);
    size_t keys = 2;
    for (size_t i = 0; i < animation->track_count; i++)
        keys = MAX(keys, animation->tracks[i].rotations.count);
    size_t spans = keys - 1;
    return MIN((least + spans - 1) / spans * spans, 4 * least);
}
