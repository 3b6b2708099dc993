#include "api/document/document.h"
#include "api/inspect/formats.h"
#include "body/mesh/llm.h"
#include "body/mesh/mesh_asset.h"
#include "core/format/json.h"

static json_t *describe_names(const char *const *names, size_t count)
{
    json_t *list = json_array();
    for (size_t i = 0; i < count; i++)
        json_array_append_new(list, json_text(names[i]));
    return list;
}

json_t *inspect_llm(Arena *arena, Bytes file, Error *err)
{
    const Llm *mesh = llm_parse(arena, file, err);
    if (!mesh)
        return NULL;
    json_t *morphs = json_array();
    for (size_t i = 0; i < mesh->morph_count; i++)
        json_array_append_new(morphs, json_pack("{ss so}", "name", mesh->morphs[i].name, "vertices",
                                                json_count(mesh->morphs[i].count)));
    return json_pack("{ss sb so so so so so}", "format", "llm", "faces_only", mesh->faces_only,
                     "vertices", json_count(mesh->geometry.vertex_count), "triangles",
                     json_count(mesh->geometry.triangle_count), "joints",
                     describe_names(mesh->joints, mesh->joint_count), "morphs", morphs, "remaps",
                     json_count(mesh->remap_count));
}

typedef struct {
    MeshAsset *asset;
    MeshSkin skin;
    json_t *report;
    size_t face_count, finer_triangles;
} Survey;

static bool names_missing_joint(const Geometry *face, size_t joint_count)
{
    for (size_t i = 0; joint_count > 0 && i < face->vertex_count; i++)
        for (int n = 0; n < MOST_INFLUENCES; n++)
            if (face->vertices[i].joints[n] >= joint_count)
                return true;
    return false;
}

static json_t *describe_faces(Survey *survey, const char *block, Error *err)
{
    MeshLod lod;
    if (!mesh_asset_read_faces(survey->asset, block, &lod, err))
        return NULL;
    json_t *faces = json_array();
    size_t triangles = 0;
    for (size_t i = 0; i < lod.face_count; i++) {
        const Geometry *face = &lod.faces[i];
        triangles += face->triangle_count;
        json_array_append_new(faces,
                              json_pack("{so so}", "vertices", json_count(face->vertex_count),
                                        "triangles", json_count(face->triangle_count)));
        if (names_missing_joint(face, survey->skin.joint_count))
            warnings_add(&survey->asset->breaches, "joint_range",
                         "%s, face %zu: a weight is for a joint that the skin lacks", block, i);
    }
    return json_pack("{so so}", "triangles", json_count(triangles), "faces", faces);
}

static bool add_lods(Survey *survey, Error *err)
{
    Warnings *breaches = &survey->asset->breaches;
    json_t *lods = json_object();
    json_object_set_new(survey->report, "lods", lods);
    for (int level = 0; level < LOD_COUNT; level++) {
        const char *block = mesh_asset_lod_block(survey->asset, level);
        if (!mesh_asset_has(survey->asset, block))
            continue;
        json_t *lod = describe_faces(survey, block, err);
        if (!lod)
            return false;
        json_object_set_new(lods, block, lod);
        size_t faces = json_array_size(json_object_get(lod, "faces"));
        size_t triangles = (size_t)json_get_integer(lod, "triangles");
        survey->face_count = level == 0 ? faces : survey->face_count;
        if (faces != survey->face_count)
            warnings_add(breaches, "face_count", "%s has %zu faces, and high_lod %zu", block, faces,
                         survey->face_count);
        if (level > 0 &&
            !mesh_asset_has(survey->asset, mesh_asset_lod_block(survey->asset, level - 1)))
            warnings_add(breaches, "lod_gap", "there is a %s but no %s", block,
                         mesh_asset_lod_block(survey->asset, level - 1));
        if (level > 0 && triangles >= survey->finer_triangles)
            warnings_add(breaches, "lod_not_smaller",
                         "%s has no fewer triangles than the level above it", block);
        survey->finer_triangles = triangles;
    }
    return true;
}

static json_t *describe_affine(Affine map)
{
    return json_pack("[oooo]", json_vec3(map.x), json_vec3(map.y), json_vec3(map.z),
                     json_vec3(map.origin));
}

static json_t *describe_skin(const MeshSkin *skin)
{
    json_t *binds = json_array();
    json_t *offsets = json_array();
    for (size_t i = 0; i < skin->joint_count; i++) {
        json_array_append_new(binds, describe_affine(skin->inverse_binds[i]));
        if (skin->joint_positions)
            json_array_append_new(offsets, json_vec3(skin->joint_positions[i]));
    }
    return json_pack(
        "{so so so sb so so}", "joint_names", describe_names(skin->joint_names, skin->joint_count),
        "joint_offsets", offsets, "pelvis_offset", json_float(skin->pelvis_offset), "locks_scale",
        skin->locks_scale, "bind_shape", describe_affine(skin->bind_shape), "inverse_binds", binds);
}

static bool add_physics(Survey *survey, Error *err)
{
    MeshHulls hulls;
    if (mesh_asset_has(survey->asset, "physics_mesh")) {
        json_t *faces = describe_faces(survey, "physics_mesh", err);
        if (!faces)
            return false;
        json_object_set_new(survey->report, "physics_mesh", faces);
    }
    if (!mesh_asset_has(survey->asset, "physics_convex")) {
        warnings_add(&survey->asset->breaches, "no_physics_convex", "physics_convex is missing");
        return true;
    }
    if (!mesh_asset_read_hulls(survey->asset, &hulls, err))
        return false;
    json_object_set_new(survey->report, "physics_convex",
                        json_pack("{so so so so so}", "hulls", json_count(hulls.hull_count),
                                  "hull_points", json_count(hulls.hull_point_count),
                                  "bounding_points", json_count(hulls.bounding_point_count), "min",
                                  json_vec3(hulls.low), "max", json_vec3(hulls.high)));
    return true;
}

static json_t *describe_header(const MeshAsset *asset)
{
    json_t *blocks = json_object();
    const char *key;
    const json_t *entry;
    EACH_MEMBER (asset->header, key, entry) {
        if (mesh_asset_has(asset, key))
            json_object_set_new(blocks, key, json_integer(json_get_integer(entry, "size")));
    }
    const char *creator = json_get_string(asset->header, "creator");
    const char *date = json_get_string(asset->header, "date");
    return json_pack("{ss sI so* so* so}", "format", "mesh", "version",
                     json_get_integer(asset->header, "version"), "creator",
                     *creator ? json_text(creator) : NULL, "date", *date ? json_text(date) : NULL,
                     "blocks", blocks);
}

json_t *inspect_mesh(Arena *arena, Bytes file, Error *err)
{
    Survey survey = {.asset = mesh_asset_open(arena, file, err)};
    if (!survey.asset)
        return NULL;
    if (!mesh_asset_read_skin(survey.asset, &survey.skin, err))
        return NULL;
    survey.report = json_give(arena, describe_header(survey.asset));
    if (!add_lods(&survey, err))
        return NULL;
    if (!add_physics(&survey, err))
        return NULL;
    if (survey.skin.joint_count > 0)
        json_object_set_new(survey.report, "skin", describe_skin(&survey.skin));
    json_object_set_new(survey.report, "breaches", document_warnings(&survey.asset->breaches));
    return json_incref(survey.report);
}
