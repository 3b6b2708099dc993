#include "core/appearance/build.h"

#include <math.h>
#include <string.h>

#define AGENT_DEPTH 0.45F
#define AGENT_WIDTH 0.6F

/* The height is a sum of bones' lengths along z, each under its parent's scale. */
static const struct {
    const char *bone, *parent;
    float factor;
} height_terms[] = {
    {"mHipLeft", "mPelvis", 1},
    {"mKneeLeft", "mHipLeft", -1},
    {"mAnkleLeft", "mKneeLeft", -1},
    {"mFootLeft", "mAnkleLeft", -1},
    {"mSkull", "mHead", (float)M_SQRT2},
    {"mHead", "mNeck", 1},
    {"mNeck", "mChest", 1},
    {"mChest", "mTorso", 1},
    {"mTorso", "mPelvis", 1},
};

static void apply(Build *build, const JointChange *change, float value)
{
    BuildJoint *joint = &build->joints[change->joint];
    for (int axis = 0; axis < 3; axis++) {
        joint->scale[axis] += value * change->scale[axis];
        joint->position[axis] += value * change->offset[axis];
    }
}

static float height_of(const Build *build, const Skeleton *skeleton)
{
    float height = 0;
    for (size_t i = 0; i < COUNT_OF(height_terms); i++) {
        size_t bone = skeleton_find(skeleton, height_terms[i].bone);
        size_t parent = skeleton_find(skeleton, height_terms[i].parent);
        if (bone != JOINT_NONE && parent != JOINT_NONE)
            height += height_terms[i].factor *
                      (build->joints[bone].position[2] * build->joints[parent].scale[2]);
    }
    return height;
}

static void apply_offsets(Arena *arena, Build *build, const Skeleton *skeleton,
                          const JointOffset *offsets, size_t count)
{
    Uuid *winners = arena_alloc(arena, skeleton->count, sizeof *winners);
    for (size_t i = 0; i < count; i++) {
        size_t joint = offsets[i].joint;
        if (offsets[i].locks_scale)
            memcpy(build->joints[joint].scale, skeleton->joints[joint].scale, sizeof(float[3]));
        if (memcmp(&offsets[i].mesh, &winners[joint], sizeof(Uuid)) >= 0) {
            winners[joint] = offsets[i].mesh;
            memcpy(build->joints[joint].position, offsets[i].position, sizeof(float[3]));
        }
    }
}

Build *build_of(Arena *arena, const Avatar *avatar, const JointOffset *offsets, size_t count)
{
    const Skeleton *skeleton = &avatar->character->skeleton;
    const Definition *definition = &avatar->character->definition;
    Build *build = ARENA_NEW(arena, Build);
    build->joints = arena_alloc(arena, skeleton->count, sizeof *build->joints);
    for (size_t i = 0; i < skeleton->count; i++) {
        memcpy(build->joints[i].position, skeleton->joints[i].position, sizeof(float[3]));
        memcpy(build->joints[i].scale, skeleton->joints[i].scale, sizeof(float[3]));
    }
    for (size_t i = 0; i < definition->param_count; i++) {
        const Param *param = definition->params[i];
        for (size_t n = 0; n < param->change_count; n++)
            apply(build, &param->changes[n], avatar_effective(avatar, NULL, param));
    }
    apply_offsets(arena, build, skeleton, offsets, count);

    const Param *hover = definition_param(definition, PARAM_ID_HOVER);
    build->height = height_of(build, skeleton);
    build->size[0] = AGENT_DEPTH;
    build->size[1] = AGENT_WIDTH;
    build->size[2] = build->height + (hover ? avatar_stored(avatar, NULL, hover) : 0);
    return build;
}
