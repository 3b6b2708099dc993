#include "body/mesh/mesh_asset.h"

#define ZLIB_CONST
#include <string.h>
#include <zlib.h>

#include "body/mesh/position_domain.h"
#include "core/format/json.h"
#include "core/format/llsd.h"
#include "core/format/text.h"

enum { NEWEST_VERSION = 999, MATRIX_SIZE = 16, POINT_SIZE = 6, ENCODABLE_JOINTS = 255 };

const char *mesh_asset_lod_block(const MeshAsset *asset, int level)
{
    return arena_printf(asset->arena, "%s_lod", lod_names[level]);
}

bool mesh_asset_has(const MeshAsset *asset, const char *block)
{
    return json_get_integer(json_object_get(asset->header, block), "size") > 0;
}

MeshAsset *mesh_asset_open(Arena *arena, Bytes file, Error *err)
{
    Cursor in = {.rest = file};
    MeshAsset *asset = ARENA_NEW(arena, MeshAsset);
    *asset = (MeshAsset){arena, llsd_parse_binary(arena, &in, err), .breaches.arena = arena};
    asset->blocks = in.rest;
    if (!asset->header)
        error_prefix(err, "the mesh's header");
    else if (json_get_integer(asset->header, "version") > NEWEST_VERSION)
        error_set(err, ERROR_INVALID, "a mesh of version %lld, where up to %d is read",
                  (long long)json_get_integer(asset->header, "version"), NEWEST_VERSION);
    else if (!mesh_asset_has(asset, mesh_asset_lod_block(asset, LOD_HIGH)))
        error_set(err, ERROR_INVALID, "the mesh has no high_lod");
    return err->code ? NULL : asset;
}

const char *mesh_asset_nearest_lod(const MeshAsset *asset, int level)
{
    while (level > 0 && !mesh_asset_has(asset, mesh_asset_lod_block(asset, level)))
        level--;
    return mesh_asset_lod_block(asset, level);
}

/* The scratch arena is charged for the buffer, which can be twice as large as its content. */
static bool inflate_block(Arena *scratch, Bytes packed, Buffer *out, Error *err)
{
    enum { STEP = 16 << 10 };
    z_stream stream = {.next_in = packed.data, .avail_in = (uInt)packed.size};
    int status = inflateInit(&stream);
    while (status == Z_OK && out->size <= MESH_BLOCK_LIMIT) {
        if (!arena_charge(scratch, 2 * (size_t)STEP, err))
            break;
        stream.avail_out = STEP;
        stream.next_out = buffer_reserve(out, STEP);
        status = inflate(&stream, Z_NO_FLUSH);
        out->size = stream.total_out;
    }
    inflateEnd(&stream);
    if (err->code)
        return false;
    if (out->size > MESH_BLOCK_LIMIT)
        return FAIL(err, ERROR_TOO_LARGE, "inflates past the limit of %zu MiB",
                    MESH_BLOCK_LIMIT / MIB);
    if (status != Z_STREAM_END)
        return FAIL(err, ERROR_INVALID, "not a whole zlib stream");
    return true;
}

static const json_t *parse_block(Arena *arena, Bytes content, Error *err)
{
    if (!arena_charge(arena, content.size, err))
        return NULL;
    return llsd_parse_binary(arena, &(Cursor){.rest = content}, err);
}

static const json_t *read_block(const MeshAsset *asset, const json_t *place, Error *err)
{
    Cursor in = {.rest = asset->blocks};
    cursor_take(&in, (size_t)json_get_integer(place, "offset"));
    Bytes packed = cursor_take(&in, (size_t)json_get_integer(place, "size"));
    if (in.overrun) {
        error_set(err, ERROR_INVALID, "lies past the end of the file, which is cut short");
        return NULL;
    }
    if (asset->inflatable && *asset->inflatable == 0) {
        error_set(err, ERROR_TOO_LARGE,
                  "the meshes together inflate past the limit for one outfit");
        return NULL;
    }
    Arena *scratch = arena_new_scratch(asset->arena);
    Buffer content = {0};
    const json_t *value = NULL;
    if (inflate_block(scratch, packed, &content, err))
        value = parse_block(asset->arena, buffer_bytes(&content), err);
    if (asset->inflatable)
        *asset->inflatable -= MIN(content.size, *asset->inflatable);
    buffer_free(&content);
    arena_free(scratch);
    return value;
}

const json_t *mesh_asset_block(const MeshAsset *asset, const char *block, Error *err)
{
    const json_t *value = read_block(asset, json_object_get(asset->header, block), err);
    if (!value)
        error_prefix(err, "%s", block);
    return value;
}

/* Sixteen numbers for row vectors, so each row of four is the image of an axis. */
static Affine matrix_of(const json_t *numbers)
{
    if (json_array_size(numbers) != MATRIX_SIZE)
        return (Affine){{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
    return (Affine){domain_vector(numbers, 0), domain_vector(numbers, 4), domain_vector(numbers, 8),
                    domain_vector(numbers, 12)};
}

static void read_joint_positions(MeshAsset *asset, const json_t *block, MeshSkin *skin)
{
    const json_t *matrices = json_object_get(block, "alt_inverse_bind_matrix");
    if (json_array_size(matrices) != skin->joint_count) {
        if (json_array_size(matrices) > 0)
            warnings_add(&asset->breaches, "joint_offset_count",
                         "skin: %zu alternate matrices for %zu joints, so none counts",
                         json_array_size(matrices), skin->joint_count);
        return;
    }
    skin->joint_positions = arena_alloc(asset->arena, skin->joint_count, sizeof(Vec3));
    for (size_t i = 0; i < skin->joint_count; i++)
        skin->joint_positions[i] = matrix_of(json_array_get(matrices, i)).origin;
    skin->locks_scale = json_is_true(json_object_get(block, "lock_scale_if_joint_position"));
    skin->pelvis_offset = domain_number(json_object_get(block, "pelvis_offset"));
}

static void read_skin(MeshAsset *asset, const json_t *block, MeshSkin *skin)
{
    const json_t *names = json_object_get(block, "joint_names");
    const json_t *binds = json_object_get(block, "inverse_bind_matrix");
    size_t count = json_array_size(names);
    if (count == 0 || count != json_array_size(binds) || count > ENCODABLE_JOINTS) {
        warnings_add(&asset->breaches, "rig_void",
                     "skin: %zu joints and %zu inverse bind matrices, so the mesh is not rigged",
                     count, json_array_size(binds));
        return;
    }
    if (count > MESH_JOINT_LIMIT)
        warnings_add(&asset->breaches, "too_many_joints", "skin: %zu joints, of which %d are used",
                     count, MESH_JOINT_LIMIT);

    skin->joint_count = count;
    skin->joint_names = arena_alloc(asset->arena, count, sizeof(char *));
    skin->inverse_binds = arena_alloc(asset->arena, count, sizeof(Affine));
    skin->bind_shape = matrix_of(json_object_get(block, "bind_shape_matrix"));
    for (size_t i = 0; i < count; i++) {
        skin->joint_names[i] =
            text_repair(asset->arena, bytes_first(json_bytes(json_array_get(names, i)), 256));
        skin->inverse_binds[i] = matrix_of(json_array_get(binds, i));
    }
    read_joint_positions(asset, block, skin);
}

/* The block takes far more memory than what is read from it, so it is not kept. */
bool mesh_asset_read_skin(MeshAsset *asset, MeshSkin *skin, Error *err)
{
    *skin = (MeshSkin){0};
    if (!mesh_asset_has(asset, "skin"))
        return true;
    MeshAsset brief = *asset;
    brief.arena = arena_new_scratch(asset->arena);
    const json_t *block = mesh_asset_block(&brief, "skin", err);
    if (block)
        read_skin(asset, block, skin);
    arena_free(brief.arena);
    if (!block)
        return false;
    return arena_charge(asset->arena, skin->joint_count * 2 * sizeof(Affine), err);
}

static size_t span_points(Bytes packed, Domain domain, MeshHulls *hulls)
{
    for (Cursor in = {.rest = packed}; in.rest.size >= POINT_SIZE;) {
        Vec3 point = domain_read(domain, &in, 3);
        hulls->low = vec_least(hulls->low, point);
        hulls->high = vec_most(hulls->high, point);
    }
    return packed.size / POINT_SIZE;
}

bool mesh_asset_read_hulls(MeshAsset *asset, MeshHulls *hulls, Error *err)
{
    const json_t *block = mesh_asset_block(asset, "physics_convex", err);
    if (!block)
        return false;
    Domain domain = domain_of(block);
    Bytes sizes = json_bytes(json_object_get(block, "HullList"));
    *hulls = (MeshHulls){.hull_count = sizes.size, .low = domain.high, .high = domain.low};
    hulls->hull_point_count =
        span_points(json_bytes(json_object_get(block, "Positions")), domain, hulls);
    hulls->bounding_point_count =
        span_points(json_bytes(json_object_get(block, "BoundingVerts")), domain, hulls);

    size_t listed = 0;
    for (size_t i = 0; i < sizes.size; i++)
        listed += sizes.data[i] ? sizes.data[i] : 256;
    if (listed != hulls->hull_point_count)
        warnings_add(&asset->breaches, "hull_point_count",
                     "physics_convex: HullList adds up to %zu points, and Positions has %zu",
                     listed, hulls->hull_point_count);
    if (hulls->bounding_point_count == 0)
        warnings_add(&asset->breaches, "no_bounding_hull",
                     "physics_convex: BoundingVerts is missing");
    if (sizes.size > 0 && mesh_asset_has(asset, "physics_mesh"))
        warnings_add(&asset->breaches, "hulls_and_mesh",
                     "there is both a HullList and a physics_mesh");
    return true;
}
