#include "body/motion/stance.h"

#include <stdio.h>

bool stance_suits_a_person(const Skeleton *skeleton, const Proportions *proportions)
{
    static const struct {
        const char *joint;
        Vec3 direction; /* from its parent */
    } bones[] = {{"mElbowLeft", {0, 1, 0}}, {"mElbowRight", {0, -1, 0}}, {"mChest", {0, 0, 1}}};
    for (size_t i = 0; i < COUNT_OF(bones); i++) {
        size_t joint = skeleton_find(skeleton, bones[i].joint);
        if (joint == JOINT_NONE)
            continue;
        Vec3 direction = vec_unit(vec_of(proportions->joints[joint].position));
        if (vec_dot(direction, bones[i].direction) < cosf(RADIANS(35)))
            return false;
    }
    return true;
}

size_t stance_find_joint(const Skeleton *skeleton, const char *stem, Side side)
{
    char name[64];
    snprintf(name, sizeof name, "%s%s", stem, side == SIDE_LEFT ? "Left" : "Right");
    return skeleton_find(skeleton, name);
}

typedef struct {
    const Skeleton *skeleton;
    const Proportions *proportions;
    Quat *rotations;
    bool *is_aimed; /* its rotation is still one in avatar space, and not within its parent */
} Poser;

/* Rotations are written for the left side. */
static Quat on_side(Quat left, Side side)
{
    return side == SIDE_LEFT ? left : (Quat){-left.x, left.y, -left.z, left.w};
}

static void bend(const Poser *poser, const char *stem, Side side, Quat left)
{
    size_t joint = stance_find_joint(poser->skeleton, stem, side);
    if (joint != JOINT_NONE)
        poser->rotations[joint] = on_side(left, side);
}

static void relax(const Poser *poser, Side side)
{
    bend(poser, "mCollar", side, quat_euler_xyz((Vec3){-6, 0, 0}));
    bend(poser, "mShoulder", side, quat_euler_xyz((Vec3){-68, 0, 0}));
    bend(poser, "mElbow", side, quat_euler_xyz((Vec3){0, 0, -16}));
    bend(poser, "mWrist", side, quat_euler_xyz((Vec3){-6, 0, 0}));
    bend(poser, "mHip", side, quat_euler_xyz((Vec3){1, 0, 6}));
}

/*
 * The natural stance says which way each joint faces in avatar space, whatever its parent does: by
 * a roll about X, then a pitch about Y, then a yaw about Z.
 */
static void aim_joint(const Poser *poser, size_t joint, Quat rotation)
{
    if (joint == JOINT_NONE)
        return;
    poser->rotations[joint] = rotation;
    poser->is_aimed[joint] = true;
}

static void aim(const Poser *poser, const char *name, Vec3 degrees)
{
    aim_joint(poser, skeleton_find(poser->skeleton, name), quat_euler_xyz(degrees));
}

static void aim_limb(const Poser *poser, const char *stem, Side side, Vec3 degrees)
{
    aim_joint(poser, stance_find_joint(poser->skeleton, stem, side),
              on_side(quat_euler_xyz(degrees), side));
}

/* The right hip carries the weight, and the shoulders lean the other way. */
static void aim_spine(const Poser *poser)
{
    aim(poser, "mPelvis", (Vec3){-6, 0, -10});
    aim(poser, "mTorso", (Vec3){-1, 0, -7});
    aim(poser, "mChest", (Vec3){3.5F, -1, -2});

    /* In viewers, this point follows the avatar and not its pelvis. */
    enum { AVATAR_CENTER = 40 };
    aim_joint(poser, skeleton_find_point(poser->skeleton, AVATAR_CENTER), QUAT_IDENTITY);
}

/* Past a glance over the shoulder, the figure gives up and looks ahead. */
static void aim_gaze(const Poser *poser, float camera)
{
    static const float easy = 40;
    float away = fabsf(remainderf(camera, 360));
    float gaze = copysignf(MAX(MIN(away, 2 * easy - away), 0.0F), remainderf(camera, 360));
    aim(poser, "mNeck", (Vec3){0.5F, 0, 0.25F * gaze});
    aim(poser, "mHead", (Vec3){-2, 0.5F, 0.6F * gaze});
    static const char *const eyes[] = {"mEyeLeft", "mEyeRight", "mFaceEyeAltLeft",
                                       "mFaceEyeAltRight"};
    for (size_t i = 0; i < COUNT_OF(eyes); i++)
        aim(poser, eyes[i], (Vec3){-2, 0, gaze});
}

static void aim_arm(const Poser *poser, Side side, float extra_spread)
{
    float lowered = STANCE_LEAST_SPREAD + extra_spread - 90;
    float flexed = side == SIDE_LEFT ? 15 : 22;
    aim_limb(poser, "mCollar", side, (Vec3){side == SIDE_LEFT ? -5 : -12, 0, 0});
    aim_limb(poser, "mShoulder", side, (Vec3){lowered + 1, 4, 0});
    aim_limb(poser, "mElbow", side, (Vec3){lowered + 2, -flexed, -8});
    aim_limb(poser, "mWrist", side, (Vec3){lowered - 1, -flexed - 2, -20});
}

/* Each finger is drawn towards the others, and then curled about the axis across it. */
static void curl_fingers(const Poser *poser, Side side)
{
    static const struct {
        const char *name;
        float splay, drawn, curls[3];
    } fingers[] = {
        {"Thumb", 41, 14, {22, 10, 12}},   {"Index", 24, 17, {10, 18, 10}},
        {"Middle", -1, 0, {16, 24, 12}},   {"Ring", -18, -13, {20, 28, 14}},
        {"Pinky", -42, -30, {24, 30, 16}},
    };
    for (size_t i = 0; i < COUNT_OF(fingers); i++) {
        float splay = RADIANS(fingers[i].splay);
        Vec3 across = {-cosf(splay), sinf(splay), 0};
        Quat drawn = quat_about((Vec3){0, 0, 1}, RADIANS(fingers[i].drawn));
        for (int bone = 0; bone < 3; bone++) {
            char stem[32];
            snprintf(stem, sizeof stem, "mHand%s%d", fingers[i].name, bone + 1);
            Quat curl = quat_about(across, RADIANS(fingers[i].curls[bone]));
            bend(poser, stem, side, bone == 0 ? quat_times(drawn, curl) : curl);
        }
    }
}

static void aim_free_leg(const Poser *poser, float knee)
{
    aim_limb(poser, "mHip", SIDE_LEFT, (Vec3){4.5F, -knee / 2 - 2, 6});
    aim_limb(poser, "mKnee", SIDE_LEFT, (Vec3){7.5F, knee / 2 - 2, 6});
    aim_limb(poser, "mAnkle", SIDE_LEFT, (Vec3){0, 0, 16});
}

/* Above the pelvis. Every joint of the leg has been aimed. */
static float height_of_ankle(const Poser *poser, Side side)
{
    const ShapedJoint *shaped = poser->proportions->joints;
    float height = 0;
    size_t joint = stance_find_joint(poser->skeleton, "mAnkle", side);
    while (joint != JOINT_NONE && poser->skeleton->joints[joint].parent != JOINT_NONE) {
        size_t parent = poser->skeleton->joints[joint].parent;
        Vec3 bone = vec_times(vec_of(shaped[joint].position), vec_of(shaped[parent].scale));
        height += quat_rotate(poser->rotations[parent], bone).z;
        joint = parent;
    }
    return height;
}

/* The free leg's hip is the lower one, so its knee bends until both soles are level. */
static void aim_legs(const Poser *poser)
{
    enum { HALVINGS = 10 };
    aim_limb(poser, "mHip", SIDE_RIGHT, (Vec3){-2.5F, 0, 8});
    aim_limb(poser, "mKnee", SIDE_RIGHT, (Vec3){-2.5F, 1, 8});
    aim_limb(poser, "mAnkle", SIDE_RIGHT, (Vec3){0, 0, 12});
    float ground = height_of_ankle(poser, SIDE_RIGHT);
    float straighter = 0;
    float more_bent = 50;
    for (int i = 0; i < HALVINGS; i++) {
        float knee = (straighter + more_bent) / 2;
        aim_free_leg(poser, knee);
        if (height_of_ankle(poser, SIDE_LEFT) < ground)
            straighter = knee;
        else
            more_bent = knee;
    }
}

static void make_aims_local(Arena *arena, const Poser *poser)
{
    const Skeleton *skeleton = poser->skeleton;
    Quat *world = arena_alloc(arena, skeleton->count, sizeof *world);
    for (size_t joint = 0; joint < skeleton->count; joint++) {
        size_t parent = skeleton->joints[joint].parent;
        Quat above = parent == JOINT_NONE ? QUAT_IDENTITY : world[parent];
        if (poser->is_aimed[joint])
            poser->rotations[joint] = quat_times(quat_inverse(above), poser->rotations[joint]);
        world[joint] = quat_times(above, poser->rotations[joint]);
    }
}

static void stand_naturally(Arena *arena, const Poser *poser, Stance stance)
{
    aim_spine(poser);
    aim_gaze(poser, stance.camera);
    aim_legs(poser);
    for (Side side = 0; side < SIDE_COUNT; side++) {
        aim_arm(poser, side, stance.extra_spread[side]);
        curl_fingers(poser, side);
    }
    make_aims_local(arena, poser);
}

const Quat *stance_rotations(Arena *arena, Stance stance, const Skeleton *skeleton,
                             const Proportions *proportions)
{
    Poser poser = {skeleton, proportions, arena_alloc(arena, skeleton->count, sizeof(Quat)),
                   arena_alloc(arena, skeleton->count, sizeof(bool))};

    /* The skeleton's file and the definition count their angles in opposite orders. */
    for (size_t i = 0; i < skeleton->count; i++) {
        Vec3 degrees = vec_of(skeleton->joints[i].rotation);
        bool is_point = skeleton->joints[i].kind == JOINT_ATTACHMENT;
        poser.rotations[i] = is_point ? quat_euler_zyx(degrees) : quat_euler_xyz(degrees);
    }
    for (Side side = 0; stance.kind == STANCE_RELAXED && side < SIDE_COUNT; side++)
        relax(&poser, side);
    if (stance.kind == STANCE_NATURAL)
        stand_naturally(arena, &poser, stance);
    return poser.rotations;
}
