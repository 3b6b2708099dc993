#include "tools/starter/bones.h"

#include <stdio.h>
#include <string.h>

#include "tools/starter/figure.h"

typedef struct {
    int depth;
    const char *name; /* a bone that ends in "Left" has its mirror image too, with all below it */
    Vec3 place;       /* in avatar space */
    Vec3 volume_size;
    const char *volume;
} Bone;

static const char *name_of(const Bone *bone, float side, char space[32])
{
    if (side > 0)
        return bone->name;
    snprintf(space, 32, "%.*sRight", (int)(strlen(bone->name) - strlen("Left")), bone->name);
    return space;
}

/* Returns the first bone that is not below this one. */
static const Bone *write_bone(Buffer *out, const Bone *bone, Vec3 parent, float side)
{
    char space[32];
    Vec3 at = vec_sub(bone->place, parent);
    buffer_printf(out, "%*s<bone name=\"%s\" pos=\"%.3f %.3f %.3f\">\n", 2 * bone->depth, "",
                  name_of(bone, side, space), (double)at.x, (double)(at.y * side + 0),
                  (double)at.z);
    if (bone->volume)
        buffer_printf(
            out, "%*s<collision_volume name=\"%s\" pos=\"0 0 0.05\" scale=\"%.2f %.2f %.2f\"/>\n",
            2 * bone->depth + 2, "", bone->volume, (double)bone->volume_size.x,
            (double)bone->volume_size.y, (double)bone->volume_size.z);
    const Bone *next = bone + 1;
    while (next->depth > bone->depth) {
        const Bone *child = next;
        next = write_bone(out, child, bone->place, side);
        if (strstr(child->name, "Left") && !strstr(bone->name, "Left"))
            write_bone(out, child, bone->place, -1);
    }
    buffer_printf(out, "%*s</bone>\n", 2 * bone->depth, "");
    return next;
}

void bones_write(Buffer *out)
{
    const float arm = FIGURE_SHOULDER_HEIGHT;
    const Bone bones[] = {
        {1, "mPelvis", {0, 0, 1}, {0.11F, 0.16F, 0.15F}, "PELVIS"},
        {2, "mTorso", {0, 0, 1.09F}, {0.09F, 0.13F, 0.14F}, "BELLY"},
        {3, "mChest", {0, 0, 1.29F}, {0.1F, 0.15F, 0.18F}, "CHEST"},
        {4, "mNeck", {0, 0, 1.5F}, {0.05F, 0.05F, 0.07F}, "NECK"},
        {5, "mHead", {0, 0, BONES_HEAD_HEIGHT}, {0.1F, 0.09F, 0.12F}, "HEAD"},
        {6, "mSkull", {0, 0, BONES_HEAD_HEIGHT + 0.1F}},
        {6, "mEyeLeft", vec_add((Vec3){0, 0, BONES_HEAD_HEIGHT}, BONES_LEFT_EYE)},
        {4, "mCollarLeft", {0, 0.07F, arm}},
        {5, "mShoulderLeft", {0, FIGURE_SHOULDER_OFFSET, arm}},
        {6, "mElbowLeft", {0, FIGURE_SHOULDER_OFFSET + BONES_ELBOW, arm}},
        {7, "mWristLeft", {0, FIGURE_SHOULDER_OFFSET + FIGURE_WRIST, arm}},
        {2, "mHipLeft", {0, FIGURE_HIP_OFFSET, 0.95F}},
        {3, "mKneeLeft", {0, FIGURE_HIP_OFFSET, BONES_KNEE}},
        {4, "mAnkleLeft", {0, FIGURE_HIP_OFFSET, FIGURE_ANKLE}},
        {5, "mFootLeft", {0.1F, FIGURE_HIP_OFFSET, 0.02F}},
        {0},
    };
    buffer_add_string(
        out, "<?xml version=\"1.0\" encoding=\"US-ASCII\"?>\n<linden_skeleton version=\"2.0\">\n");
    write_bone(out, bones, (Vec3){0}, 1);
    buffer_add_string(out, "</linden_skeleton>\n");
}
