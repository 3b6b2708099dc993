#include "core/avatar/proportions.h"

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

static void apply(Proportions *proportions, const JointChange *change, float value)
{
    ShapedJoint *joint = &proportions->joints[change->joint];
    for (int axis = 0; axis < 3; axis++) {
        joint->scale[axis] += value * change->scale[axis];
        joint->position[axis] += value * change->offset[axis];
    }
}

static float height_of(const Proportions *proportions, const Skeleton *skeleton)
{
    float height = 0;
    for (size_t i = 0; i < COUNT_OF(height_terms); i++) {
        size_t bone = skeleton_find(skeleton, height_terms[i].bone);
        size_t parent = skeleton_find(skeleton, height_terms[i].parent);
        if (bone != JOINT_NONE && parent != JOINT_NONE)
            height += height_terms[i].factor * (proportions->joints[bone].position[2] *
                                                proportions->joints[parent].scale[2]);
    }
    return height;
}

static void apply_offsets(Arena *arena, Proportions *proportions, const Skeleton *skeleton,
                          const JointOffset *offsets, size_t count)
{
    Uuid *winners = arena_alloc(arena, skeleton->count, sizeof *winners);
    for (size_t i = 0; i < count; i++) {
        size_t joint = offsets[i].joint;
        if (offsets[i].locks_scale)
            memcpy(proportions->joints[joint].scale, skeleton->joints[joint].scale,
                   sizeof(float[3]));
        if (memcmp(&offsets[i].mesh, &winners[joint], sizeof(Uuid)) >= 0) {
            winners[joint] = offsets[i].mesh;
            memcpy(proportions->joints[joint].position, offsets[i].position, sizeof(float[3]));
        }
    }
}

Proportions *proportions_of(Arena *arena, const Avatar *avatar, const JointOffset *offsets,
                            size_t count)
{
    const Skeleton *skeleton = &avatar->character->skeleton;
    const Definition *definition = &avatar->character->definition;
    Proportions *proportions = ARENA_NEW(arena, Proportions);
    proportions->joints = arena_alloc(arena, skeleton->count, sizeof *proportions->joints);
    for (size_t i = 0; i < skeleton->count; i++) {
        memcpy(proportions->joints[i].position, skeleton->joints[i].position, sizeof(float[3]));
        memcpy(proportions->joints[i].scale, skeleton->joints[i].scale, sizeof(float[3]));
    }
    for (size_t i = 0; i < definition->param_count; i++) {
        const Param *param = definition->params[i];
        for (size_t n = 0; n < param->change_count; n++)
            apply(proportions, &param->changes[n], avatar_effective(avatar, NULL, param));
    }
    apply_offsets(arena, proportions, skeleton, offsets, count);

    const Param *hover = definition_param(definition, PARAM_ID_HOVER);
    proportions->height = height_of(proportions, skeleton);
    proportions->size[0] = AGENT_DEPTH;
    proportions->size[1] = AGENT_WIDTH;
    proportions->size[2] = proportions->height + (hover ? avatar_stored(avatar, NULL, hover) : 0);
    return proportions;
}
