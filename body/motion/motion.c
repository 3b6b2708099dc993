#include "body/motion/motion.h"

#include "bake/asset/filetype.h"
#include "body/motion/anim_file.h"
#include "body/motion/bvh.h"
#include "body/motion/retarget.h"

static const Animation *read_clip(Arena *arena, const Skeleton *skeleton, Bytes file,
                                  Warnings *warnings, Error *err)
{
    const Clip *clip = clip_parse(arena, file, err);
    if (!clip)
        return NULL;
    if (!retarget_is_human(clip)) {
        error_set(
            err, ERROR_INVALID,
            "the clip \"%.80s\" has no human rig (it may be a pet's), so it cannot pose an avatar; "
            "it can be inspected, and converted to .glb",
            clip->name);
        return NULL;
    }
    size_t unused = 0;
    for (size_t i = 0; i < clip->curve_count; i++)
        unused += !retarget_bone_name(clip->curves[i].target);
    if (unused > 0)
        warnings_add(
            warnings, "unmapped_tracks",
            "%zu of the clip's %zu curves are not of its main bones; inspect it for the list",
            unused, clip->curve_count);
    return retarget(arena, clip, skeleton, err);
}

/* A BVH file of one frame has a track for every joint, even those that it leaves at rest. */
static bool moves(const Track *track)
{
    return track->rotations.count != 1 || track->positions.count > 0 ||
           fabsf(track->rotations.keys->rotation.w) < 0.99999F;
}

/* A viewer refuses a BVH that moves a joint it lacks. The starter lacks many that viewers have. */
static bool check_joints(const Character *character, const Animation *animation, bool strict,
                         Warnings *warnings, Error *err)
{
    const char *first = NULL;
    size_t count = 0;
    for (size_t i = 0; i < animation->track_count; i++) {
        const Track *track = &animation->tracks[i];
        if (moves(track) && skeleton_resolve(&character->skeleton, track->joint) == JOINT_NONE &&
            count++ == 0)
            first = track->joint;
    }
    if (first && strict && !character->definition.is_starter)
        return FAIL(err, ERROR_INVALID,
                    "it moves the joint \"%.60s\", which the avatar does not have", first);
    if (first)
        warnings_add(warnings, "unknown_joints",
                     "the skeleton lacks %zu of the animation's joints, such as %.60s, so poses, "
                     "BVH and glTF leave them out",
                     count, first);
    return true;
}

const Animation *motion_read(Arena *arena, const Character *character, Bytes file,
                             Warnings *warnings, Error *err)
{
    Filetype type = filetype_of(file);
    const Animation *animation = NULL;
    Bvh bvh;
    if (type == FILETYPE_CLIP)
        animation = read_clip(arena, &character->skeleton, file, warnings, err);
    else if (type == FILETYPE_ANIMATION)
        animation = anim_file_parse(arena, file, err);
    else if (type != FILETYPE_BVH)
        filetype_refuse(file, "a Second Life animation, a BVH file or a Sims 3 clip", err);
    else if (bvh_parse(arena, file, &bvh, err))
        animation = bvh.animation;
    if (!animation)
        return NULL;
    if (!check_joints(character, animation, type == FILETYPE_BVH, warnings, err))
        return NULL;
    return animation;
}
