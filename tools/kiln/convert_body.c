/* Meshes to glTF, and animations to any of their formats. */
#include <string.h>

#include "bake/asset/filetype.h"
#include "body/gltf/export.h"
#include "body/motion/anim_file.h"
#include "body/motion/bvh.h"
#include "body/motion/motion.h"
#include "body/motion/retarget.h"
#include "core/base/file.h"
#include "tools/kiln/convert.h"

const Option option_convert_lod = {"lod", "LEVEL",
                                   "Convert this level of detail of a mesh or an object: high, "
                                   "medium, low or lowest. The default is high.",
                                   0};

/* The faces of x_2.llm are for the vertices of x.llm. */
static const Llm *with_vertices(const Conversion *conversion, const Llm *faces, Error *err)
{
    const char *level = strrchr(file_base_name(conversion->in), '_');
    const char *path = level ? arena_printf(conversion->arena, "%.*s.llm",
                                            (int)(level - conversion->in), conversion->in)
                             : NULL;
    if (!path || !file_exists(path)) {
        error_set(err, ERROR_INVALID, "it has faces only, and its base mesh is not beside it");
        return NULL;
    }
    const Blob *file = shared_give(conversion->arena, file_read(path, err));
    const Llm *base = file ? llm_parse(conversion->arena, file->bytes, err) : NULL;
    return base ? llm_reduce(conversion->arena, base, faces, err) : NULL;
}

static bool read_llm(const Conversion *conversion, MeshLod *lod, Error *err)
{
    const Llm *mesh = llm_parse(conversion->arena, conversion->content, err);
    if (mesh && mesh->faces_only)
        mesh = with_vertices(conversion, mesh, err);
    if (mesh)
        *lod = (MeshLod){.faces = {mesh->geometry}, .face_count = 1};
    return mesh != NULL;
}

/*
 * An asset's vertices fill a unit cube. Its bind shape, or else its own scale, restores its form.
 */
static bool read_asset(const Conversion *conversion, int level, MeshLod *lod, Affine *form,
                       Error *err)
{
    MeshSkin skin;
    MeshAsset *asset = mesh_asset_open(conversion->arena, conversion->content, err);
    if (!asset)
        return false;
    if (!mesh_asset_read_skin(asset, &skin, err))
        return false;
    if (!mesh_asset_read_faces(asset, mesh_asset_nearest_lod(asset, level), lod, err))
        return false;
    *form =
        skin.joint_count > 0 ? skin.bind_shape : affine_of((Vec3){0}, QUAT_IDENTITY, lod->scale);
    return true;
}

bool convert_mesh(const Conversion *conversion, Error *err)
{
    int level = 0;
    if (!file_has_suffix(conversion->out, ".glb"))
        return FAIL(err, ERROR_USAGE, "%s: a mesh converts to .glb", conversion->out);
    if (!command_choice(conversion->invocation, &option_convert_lod, lod_names, &level, err))
        return false;
    MeshLod lod = {0};
    Affine form = affine_of((Vec3){0}, QUAT_IDENTITY, (Vec3){1, 1, 1});
    if (filetype_of(conversion->content) == FILETYPE_LLM)
        read_llm(conversion, &lod, err);
    else
        read_asset(conversion, level, &lod, &form, err);
    if (err->code)
        return FAIL_IN(err, "%s", conversion->in);
    Buffer file = {0};
    export_meshes(&file, lod.faces, lod.face_count, &form);
    return command_write(conversion->out, &file, err);
}

static bool write_animation(const Conversion *conversion, const Character *character, Buffer *file,
                            Error *err)
{
    bool to_glb = file_has_suffix(conversion->out, ".glb");
    if (to_glb && filetype_of(conversion->content) == FILETYPE_CLIP) {
        const Clip *clip = clip_parse(conversion->arena, conversion->content, err);
        if (clip && !retarget_is_human(clip))
            export_clip(file, clip);
        if (!clip || file->size > 0)
            return clip != NULL;
    }
    Warnings warnings = {.arena = conversion->arena};
    const Animation *animation =
        motion_read(conversion->arena, character, conversion->content, &warnings, err);
    command_warn(&warnings);
    if (!animation)
        return false;
    if (to_glb) {
        export_animation(file, animation, character);
        return true;
    }
    if (file_has_suffix(conversion->out, ".bvh"))
        bvh_write(file, animation, &character->skeleton);
    else if (!anim_file_write(file, animation, err))
        return false;
    /* One format allows longer and larger animations than another. */
    if (!motion_read(conversion->arena, character, buffer_bytes(file), &warnings, err))
        return FAIL_IN(err, "%s could not be read back, so it is not written", conversion->out);
    return true;
}

bool convert_animation(const Conversion *conversion, Error *err)
{
    const char *out = conversion->out;
    if (!file_has_suffix(out, ".glb") && !file_has_suffix(out, ".bvh") &&
        !file_has_suffix(out, ".anim") && !file_has_suffix(out, ".animatn"))
        return FAIL(err, ERROR_USAGE, "%s: an animation converts to .anim, .bvh or .glb", out);
    const Character *character = command_character(conversion->invocation, NULL, err);
    Buffer file = {0};
    if (!character)
        return false;
    if (!write_animation(conversion, character, &file, err)) {
        buffer_free(&file);
        return FAIL_IN(err, "%s", conversion->in);
    }
    return command_write(out, &file, err);
}
