/*
 * A clip holds whole transforms, but not the pose that they are changes from. What is known of
 * the rig is how each bone lies when it stands in a T, so a bone's turn from there gives the
 * twist. Each limb is then swung to point exactly where the clip's does, which makes up for the
 * two skeletons' different builds.
 */
#include "body/motion/retarget.h"

#define ADULT_LEG 0.9F /* from hip to ankle, where the rig's root rests at ADULT_HIPS */
#define ADULT_HIPS 1.012F

typedef enum { UPRIGHT, TO_THE_LEFT, TO_THE_RIGHT, DOWNWARDS } Lie;

enum {
    NONE = -1,
    ROOT,
    BIND,
    PELVIS,
    SPINE0,
    SPINE1,
    SPINE2,
    NECK,
    HEAD,
    ARM_L,
    LEG_L = ARM_L + 4,
    ARM_R = LEG_L + 3,
    LEG_R = ARM_R + 4,
    BONE_COUNT = LEG_R + 3
};

static const struct {
    const char *name;
    int parent;
    Lie lie;
    const char *joint;
    int joint_parent; /* the bone whose joint is this joint's parent */
    bool aims;        /* at the next bone */
} bones[BONE_COUNT] = {
    {"b__ROOT__", NONE},
    {"b__ROOT_bind__", ROOT},
    {"b__Pelvis__", BIND, UPRIGHT, "mPelvis", NONE},
    {"b__Spine0__", BIND},
    {"b__Spine1__", SPINE0, UPRIGHT, "mTorso", PELVIS},
    {"b__Spine2__", SPINE1, UPRIGHT, "mChest", SPINE1},
    {"b__Neck__", SPINE2, UPRIGHT, "mNeck", SPINE2},
    {"b__Head__", NECK, UPRIGHT, "mHead", NECK},
    {"b__L_Clavicle__", SPINE2, TO_THE_LEFT, "mCollarLeft", SPINE2, true},
    {"b__L_UpperArm__", ARM_L, TO_THE_LEFT, "mShoulderLeft", ARM_L, true},
    {"b__L_Forearm__", ARM_L + 1, TO_THE_LEFT, "mElbowLeft", ARM_L + 1, true},
    {"b__L_Hand__", ARM_L + 2, TO_THE_LEFT, "mWristLeft", ARM_L + 2},
    {"b__L_Thigh__", PELVIS, DOWNWARDS, "mHipLeft", PELVIS, true},
    {"b__L_Calf__", LEG_L, DOWNWARDS, "mKneeLeft", LEG_L, true},
    {"b__L_Foot__", LEG_L + 1, UPRIGHT, "mAnkleLeft", LEG_L + 1},
    {"b__R_Clavicle__", SPINE2, TO_THE_RIGHT, "mCollarRight", SPINE2, true},
    {"b__R_UpperArm__", ARM_R, TO_THE_RIGHT, "mShoulderRight", ARM_R, true},
    {"b__R_Forearm__", ARM_R + 1, TO_THE_RIGHT, "mElbowRight", ARM_R + 1, true},
    {"b__R_Hand__", ARM_R + 2, TO_THE_RIGHT, "mWristRight", ARM_R + 2},
    {"b__R_Thigh__", PELVIS, DOWNWARDS, "mHipRight", PELVIS, true},
    {"b__R_Calf__", LEG_R, DOWNWARDS, "mKneeRight", LEG_R, true},
    {"b__R_Foot__", LEG_R + 1, UPRIGHT, "mAnkleRight", LEG_R + 1},
};

/* Every bone runs along its own Y. */
static Quat rest_of(int bone)
{
    const float half = (float)M_SQRT1_2;
    const Quat lies[] = {[UPRIGHT] = {0, 0, 0, 1},
                         [TO_THE_LEFT] = {0, 0, -half, half},
                         [TO_THE_RIGHT] = {0, 0, half, half},
                         [DOWNWARDS] = {1, 0, 0, 0}};
    return lies[bone == NONE ? UPRIGHT : bones[bone].lie];
}

static const Curve *curve_of(const Clip *clip, int bone, ClipChannel channel)
{
    return clip_find(clip, clip_hash(bones[bone].name), channel);
}

static Vec3 offset_of(const Clip *clip, int bone)
{
    const Curve *curve = curve_of(clip, bone, CLIP_POSITION);
    return curve ? curve->keys->position : (Vec3){0};
}

bool retarget_is_human(const Clip *clip)
{
    static const int lower_limbs[] = {ARM_L + 2, ARM_R + 2, LEG_L + 1, LEG_R + 1};
    int human = 0;
    for (size_t i = 0; i < COUNT_OF(lower_limbs); i++) {
        Vec3 offset = offset_of(clip, lower_limbs[i]);
        if (offset.y < 0.9F * vec_length(offset))
            return false;
        human += offset.y > 0 && curve_of(clip, lower_limbs[i], CLIP_ROTATION);
    }
    return human > 0;
}

const char *retarget_bone_name(uint32_t target)
{
    for (int bone = 0; bone < BONE_COUNT; bone++)
        if (clip_hash(bones[bone].name) == target)
            return bones[bone].name;
    return NULL;
}

typedef struct {
    const Curve *rotations[BONE_COUNT], *positions[BONE_COUNT]; /* may be NULL */
    Vec3
        limbs[BONE_COUNT]; /* on the avatar: from a bone's parent to it; zero if it has none such */
    float hips, scale;
} Rig;

/* Each joint's turn in avatar space, and the pelvis's shift. */
static Vec3 solve(const Rig *rig, float time, Quat turns[BONE_COUNT])
{
    Quat world[BONE_COUNT];
    Vec3 places[BONE_COUNT];
    for (int bone = 0; bone < BONE_COUNT; bone++) {
        int parent = bones[bone].parent;
        Quat above = parent == NONE ? QUAT_IDENTITY : world[parent];
        Quat local = rig->rotations[bone]
                         ? animation_rotation_at(rig->rotations[bone], time)
                         : quat_times(quat_inverse(rest_of(parent)), rest_of(bone));
        Vec3 offset = rig->positions[bone] ? animation_position_at(rig->positions[bone], time)
                                           : (Vec3){.y = bone == BIND ? rig->hips : 0};
        world[bone] = quat_times(above, local);
        places[bone] =
            vec_add(parent == NONE ? (Vec3){0} : places[parent], quat_rotate(above, offset));
    }
    for (int bone = 0; bone < BONE_COUNT; bone++) {
        turns[bone] = quat_from_y_up(quat_times(world[bone], quat_inverse(rest_of(bone))));
        if (!bones[bone].aims)
            continue;
        Vec3 wanted = vec_from_y_up(vec_sub(places[bone + 1], places[bone]));
        if (vec_length(wanted) > 0 && vec_length(rig->limbs[bone + 1]) > 0)
            turns[bone] = quat_times(
                quat_between(quat_rotate(turns[bone], rig->limbs[bone + 1]), wanted), turns[bone]);
    }
    return vec_scale(vec_from_y_up(vec_sub(places[BIND], (Vec3){.y = rig->hips})), rig->scale);
}

/* A child's steps are scaled up by the length of the legs. */
static Rig rig_of(const Clip *clip, const Skeleton *skeleton)
{
    Rig rig = {0};
    for (int bone = 0; bone < BONE_COUNT; bone++) {
        rig.rotations[bone] = curve_of(clip, bone, CLIP_ROTATION);
        rig.positions[bone] = curve_of(clip, bone, CLIP_POSITION);
        size_t joint = bones[bone].joint ? skeleton_find(skeleton, bones[bone].joint) : JOINT_NONE;
        if (joint != JOINT_NONE)
            rig.limbs[bone] = vec_of(skeleton->joints[joint].position);
    }
    float leg = offset_of(clip, LEG_L + 1).y + offset_of(clip, LEG_L + 2).y;
    leg = leg > 0.05F ? leg : ADULT_LEG;
    rig.hips = leg * ADULT_HIPS / ADULT_LEG;
    rig.scale = (vec_length(rig.limbs[LEG_L + 1]) + vec_length(rig.limbs[LEG_L + 2])) / leg;
    return rig;
}

Animation *retarget(Arena *arena, const Clip *clip, const Skeleton *skeleton, Error *err)
{
    size_t keys = (size_t)clip->frame_count * BONE_COUNT;
    if (!arena_charge(arena, keys * ANIMATION_APPENDED_KEY_COST, err))
        return NULL;
    Rig rig = rig_of(clip, skeleton);
    Track tracks[BONE_COUNT] = {0};
    for (int frame = 0; frame < MAX(clip->frame_count, 1); frame++) {
        float time = (float)frame * clip->frame_time;
        Quat turns[BONE_COUNT];
        Vec3 shift = solve(&rig, time, turns);
        *ARENA_APPEND(arena, tracks[PELVIS].positions.keys, tracks[PELVIS].positions.count) =
            (Key){time, .position = shift};
        for (int bone = 0; bone < BONE_COUNT; bone++) {
            int parent = bones[bone].joint_parent;
            Curve *curve = &tracks[bone].rotations;
            if (bones[bone].joint && rig.rotations[bone])
                *ARENA_APPEND(arena, curve->keys, curve->count) =
                    (Key){time, .rotation = quat_unit(
                                    parent == NONE
                                        ? turns[bone]
                                        : quat_times(quat_inverse(turns[parent]), turns[bone]))};
        }
    }
    Animation *animation =
        animation_new(arena, (float)MAX(clip->frame_count - 1, 1) * clip->frame_time);
    for (int bone = 0; bone < BONE_COUNT; bone++)
        if (tracks[bone].rotations.count > 0)
            *ARENA_APPEND(arena, animation->tracks, animation->track_count) =
                (Track){bones[bone].joint, ANIMATION_BASE_PRIORITY, tracks[bone].rotations,
                        tracks[bone].positions};
    return animation;
}
