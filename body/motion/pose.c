#include "body/motion/pose.h"

#include <limits.h>
#include <string.h>
#include <strings.h>

static void audition(struct Player *player, const Animation *animation, const Curve *curve,
                     int priority)
{
    if (curve->count > 0 && (!player->animation || priority >= player->priority))
        *player = (struct Player){animation, curve, priority};
}

void pose_cast(Arena *arena, Performance *performance)
{
    const Skeleton *skeleton = performance->skeleton;
    performance->at_rest =
        stance_rotations(arena, performance->stance, skeleton, performance->proportions);
    performance->rotations = arena_alloc(arena, skeleton->count, sizeof(struct Player));
    performance->positions = arena_alloc(arena, skeleton->count, sizeof(struct Player));
    for (size_t n = 0; n < performance->animation_count; n++) {
        const Animation *animation = performance->animations[n];
        for (size_t i = 0; i < animation->track_count; i++) {
            const Track *track = &animation->tracks[i];
            size_t joint = skeleton_resolve(skeleton, track->joint);
            if (joint == JOINT_NONE)
                continue;
            audition(&performance->rotations[joint], animation, &track->rotations,
                     animation_priority(animation, track));
            audition(&performance->positions[joint], animation, &track->positions,
                     animation_priority(animation, track));
        }
    }
}

const Animation *pose_longest(const Performance *performance)
{
    const Animation *longest = NULL;
    for (size_t n = 0; n < performance->animation_count; n++)
        if (!longest || performance->animations[n]->duration > longest->duration)
            longest = performance->animations[n];
    return longest;
}

Placement pose_local(const Performance *performance, size_t joint, float time)
{
    const Joint *source = &performance->skeleton->joints[joint];
    const ShapedJoint *built = performance->proportions->joints;
    const struct Player *turn = &performance->rotations[joint];
    const struct Player *shift = &performance->positions[joint];
    Placement local = {
        vec_of(built[joint].position),
        turn->animation ? animation_rotation_at(turn->curve, animation_time(turn->animation, time))
                        : performance->at_rest[joint],
    };
    Vec3 key = shift->animation
                   ? animation_position_at(shift->curve, animation_time(shift->animation, time))
                   : (Vec3){0};
    if (source->parent == JOINT_NONE)
        local.position = vec_add(local.position, vec_add(key, (Vec3){.z = performance->lift}));
    else
        local.position =
            vec_times(shift->animation ? key : local.position, vec_of(built[source->parent].scale));
    return local;
}

Placement *pose_world(Arena *arena, const Performance *performance, float time)
{
    const Skeleton *skeleton = performance->skeleton;
    Placement *world = arena_alloc(arena, skeleton->count, sizeof *world);
    for (size_t joint = 0; joint < skeleton->count; joint++) {
        Placement local = pose_local(performance, joint, time);
        size_t parent = skeleton->joints[joint].parent;
        world[joint] =
            parent == JOINT_NONE
                ? local
                : (Placement){vec_add(world[parent].position,
                                      quat_rotate(world[parent].rotation, local.position)),
                              quat_times(world[parent].rotation, local.rotation)};
    }
    return world;
}

static int top_priority(const Animation *animation)
{
    int top = INT_MIN;
    for (size_t i = 0; i < animation->track_count; i++)
        top = MAX(top, animation_priority(animation, &animation->tracks[i]));
    return top;
}

/* Only morphs that no wearable owns: an animation cannot change a shape. */
static bool set_morph(const Definition *definition, const char *name, float value, float *values)
{
    bool found = false;
    for (size_t i = 0; i < definition->param_count; i++) {
        const Param *param = definition->params[i];
        if (param->kind == PARAM_MORPH && param->owner == WEARABLE_NONE &&
            strcasecmp(param->name, name) == 0) {
            values[i] = value;
            found = true;
        }
    }
    return found;
}

void pose_morphs(const Performance *performance, const Definition *definition, float *values)
{
    /* By number. The spread hand, 0, is the mesh as it is. */
    static const char *const hands[] = {
        "",
        "Hands_Relaxed",
        "Hands_Point",
        "Hands_Fist",
        "Hands_Relaxed_L",
        "Hands_Point_L",
        "Hands_Fist_L",
        "Hands_Relaxed_R",
        "Hands_Point_R",
        "Hands_Fist_R",
        "Hands_Salute_R",
        "Hands_Typing",
        "Hands_Peace_R",
        "Hands_Spread_R",
        "",
    };
    uint32_t hand = performance->stance.kind == STANCE_T ? 0 : HAND_POSE_RELAXED;
    const char *emote = "";
    int hand_priority = INT_MIN;
    int emote_priority = INT_MIN;
    for (size_t n = 0; n < performance->animation_count; n++) {
        const Animation *animation = performance->animations[n];
        int priority = top_priority(animation);
        if (priority >= hand_priority) {
            hand = animation->hand_pose;
            hand_priority = priority;
        }
        if (*animation->emote && priority >= emote_priority) {
            emote = animation->emote;
            emote_priority = priority;
        }
    }
    set_morph(definition, hands[hand], 1, values);
    if (set_morph(definition, emote, 1, values) && strcasecmp(emote, "Express_Closed_Mouth") != 0)
        set_morph(definition, "Express_Closed_Mouth", 0, values);
}
