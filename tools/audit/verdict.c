#include "tools/audit/verdict.h"

#include "bake/plan/textures.h"
#include "body/mesh/lod.h"
#include "body/mesh/mesh_asset.h"
#include "core/base/clock.h"
#include "image/image_file.h"

static void judge_image(const Blob *file, KnownTexture texture, int largest_side, Verdict *verdict,
                        Error *why)
{
    if (!textures_know(file, (TextureLimits){largest_side}, &texture, why))
        return;
    const Codec *codec = image_file_codec(file->bytes);
    if (codec->check && !codec->check(file->bytes, CLOCK_NEVER, why))
        return;
    verdict->texture = texture;
    if (texture.facts.damage)
        verdict->condition = CONDITION_CUT_SHORT;
}

static void judge_mesh(const Blob *file, Error *why)
{
    Arena *arena = arena_new();
    MeshAsset *mesh = mesh_asset_open(arena, file->bytes, why);
    if (mesh)
        mesh_asset_read_faces(mesh, mesh_asset_nearest_lod(mesh, LOD_HIGH),
                              ARENA_NEW(arena, MeshLod), why);
    arena_free(arena);
}

Verdict verdict_on(const Blob *file, KnownTexture texture, int largest_side)
{
    Verdict verdict = {CONDITION_SOUND, filetype_of(file->bytes)};
    Error why = {0};
    if (verdict.type == FILETYPE_IMAGE)
        judge_image(file, texture, largest_side, &verdict, &why);
    else if (verdict.type == FILETYPE_MESH)
        judge_mesh(file, &why);

    /* A failure of this machine is no fault of the asset. */
    if (why.code == ERROR_TOO_LARGE)
        verdict.condition = CONDITION_TOO_LARGE;
    else if (why.code == ERROR_INVALID)
        verdict.condition = CONDITION_DAMAGED;
    error_clear(&why);
    return verdict;
}
