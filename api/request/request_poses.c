#include "api/request/request_poses.h"

#include "body/motion/motion.h"

const Animation **request_load_poses(Request *request, const Character *character,
                                     const Assets *assets, Error *err)
{
    const RequestPose *poses = request->scene.poses;
    size_t count = request->scene.pose_count;
    Uuid ids[REQUEST_POSE_LIMIT] = {0};
    const Blob *files[REQUEST_POSE_LIMIT] = {0};
    for (size_t i = 0; i < count; i++) {
        ids[i] = poses[i].asset_id;
        files[i] = poses[i].file;
    }
    if (!assets_fetch(assets, request->arena, ids, count, files, err))
        return NULL;

    const Animation **animations =
        arena_alloc(request->arena, REQUEST_POSE_LIMIT, sizeof(Animation *));
    for (size_t i = 0; i < count; i++) {
        if (!files[i])
            error_add_id(err, ERROR_MISSING_ASSET, ids[i], "not found");
        if (!files[i] || err->code)
            continue;
        animations[i] =
            motion_read(request->arena, character, files[i]->bytes, &request->warnings, err);
        if (!animations[i]) {
            assets_reject(assets, ids[i]);
            error_prefix(err, "%s", poses[i].name);
            return NULL;
        }
    }
    return err->code ? NULL : animations;
}
