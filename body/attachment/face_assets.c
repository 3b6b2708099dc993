#include "body/attachment/face_assets.h"

#include "bake/asset/builtin.h"
#include "core/avatar/slot.h"

typedef struct {
    FaceAssets *face_assets;
    Arena *arena;
    AssetSet material_files;
    const MaterialAsset **materials; /* parallel to their files; NULL for a gap */
} Gatherer;

/* The id of the material asset that a face needs, or null. */
static Uuid material_wanted_by(const PartFace *face)
{
    if (!uuid_is_null(face->pbr_material))
        return face->pbr_material;
    bool is_drawn = face->entry.colour[3] > 0;
    return is_drawn && !face->own_material ? face->entry.material : (Uuid){0};
}

static void want_materials(Gatherer *gatherer, const Object *object)
{
    for (size_t i = 0; object && i < object->part_count; i++) {
        for (size_t face = 0; face < PRIM_MOST_FACES; face++) {
            Uuid id = material_wanted_by(&object->parts[i].faces[face]);
            bool is_asset = !uuid_is_null(id) && !material_asset_builtin(id);
            if (is_asset && gatherer->material_files.count < FACE_ASSETS_MATERIAL_LIMIT)
                asset_set_want(&gatherer->material_files, gatherer->arena, id);
        }
    }
}

static bool read_materials(Gatherer *gatherer, Error *err)
{
    const Assets *assets = gatherer->face_assets->worn->assets;
    AssetSet *files = &gatherer->material_files;
    if (!asset_set_fetch(files, gatherer->arena, assets, err))
        return false;
    /* One more, which stays NULL, is found for ids that are not in the set. */
    gatherer->materials = arena_alloc(gatherer->arena, files->count + 1, sizeof(MaterialAsset *));
    for (size_t i = 0; i < files->count; i++) {
        if (!files->files[i])
            continue;
        MaterialAsset *material = ARENA_NEW(gatherer->arena, MaterialAsset);
        Arena *scratch = arena_new_scratch(gatherer->arena);
        if (material_asset_parse(scratch, files->files[i]->bytes, material, err))
            gatherer->materials[i] = material;
        else
            assets_reject(assets, files->ids[i]);
        arena_free(scratch);
        if (err->code == ERROR_BUSY)
            return false;
        error_clear(err);
    }
    return true;
}

static FaceLook look_of(const Gatherer *gatherer, const PartFace *face)
{
    Uuid wanted = material_wanted_by(face);
    const MaterialAsset *found = material_asset_builtin(wanted);
    if (!found)
        found = gatherer->materials[asset_set_index(&gatherer->material_files, wanted)];
    if (!found)
        return (FaceLook){material_of_face(&face->entry, face->own_material), wanted};
    if (!found->is_pbr || face->pbr_changes.size == 0)
        return (FaceLook){.material = material_of_face(&face->entry, found)};

    MaterialAsset changed = *found;
    Arena *scratch = arena_new_scratch(gatherer->arena);
    Error ignored = {0};
    bool is_whole = material_asset_override(scratch, face->pbr_changes, &changed, &ignored);
    error_clear(&ignored);
    arena_free(scratch);
    Uuid lacking = is_whole ? (Uuid){0} : wanted;
    return (FaceLook){material_of_face(&face->entry, &changed), lacking};
}

static void want_texture(Gatherer *gatherer, Uuid id)
{
    AssetSet *textures = &gatherer->face_assets->textures;
    bool is_asset = face_has_image(id) && slot_on_mesh(id) == SLOT_NONE;
    if (is_asset && textures->count < FACE_ASSETS_TEXTURE_LIMIT)
        asset_set_want(textures, gatherer->arena, id);
}

static void look_at_part(Gatherer *gatherer, const Part *part, FaceLook looks[PRIM_MOST_FACES])
{
    FaceAssets *face_assets = gatherer->face_assets;
    size_t face_count = part->kind == PART_SCULPT ? 1 : PRIM_MOST_FACES;
    for (size_t face = 0; face < face_count; face++) {
        looks[face] = look_of(gatherer, &part->faces[face]);
        if (!material_is_drawn(&looks[face].material))
            continue;
        want_texture(gatherer, looks[face].material.texture);
        if (part->kind == PART_SCULPT)
            asset_set_want(&face_assets->sculpt_maps, gatherer->arena, part->asset_id);
    }
}

/* These come after every colour's texture, so that they are the ones that a limit leaves out. */
static void want_details(Gatherer *gatherer, FaceLook (*looks)[PRIM_MOST_FACES], size_t part_count)
{
    for (size_t i = 0; i < part_count * PRIM_MOST_FACES; i++) {
        const Material *material = &looks[i / PRIM_MOST_FACES][i % PRIM_MOST_FACES].material;
        for (Detail detail = 0; detail < DETAIL_COUNT && material_is_drawn(material); detail++)
            want_texture(gatherer, material->details[detail].texture);
    }
}

static bool fetch_textures(FaceAssets *face_assets, Error *err)
{
    const Attachments *worn = face_assets->worn;
    AssetSet *textures = &face_assets->textures;
    if (!asset_set_fetch(textures, worn->arena, worn->assets, err))
        return false;
    for (size_t i = 0; i < textures->count; i++)
        if (!textures->files[i])
            textures->files[i] =
                shared_give(worn->arena, builtin_for_viewers_own(textures->ids[i]));
    return true;
}

bool face_assets_list(FaceAssets *face_assets, const Attachments *worn, Error *err)
{
    Arena *arena = worn->arena;
    *face_assets = (FaceAssets){worn, arena_alloc(arena, worn->count, sizeof *face_assets->looks)};
    Gatherer gatherer = {face_assets, arena};
    for (size_t i = 0; i < worn->count; i++)
        want_materials(&gatherer, worn->items[i].object);
    if (!read_materials(&gatherer, err))
        return false;

    for (size_t i = 0; i < worn->count; i++) {
        const Object *object = worn->items[i].object;
        size_t count = object ? object->part_count : 0;
        if (!arena_charge(arena, count * sizeof **face_assets->looks, err))
            return false;
        face_assets->looks[i] = arena_alloc(arena, count, sizeof **face_assets->looks);
        for (size_t part = 0; part < count; part++)
            look_at_part(&gatherer, &object->parts[part], face_assets->looks[i][part]);
    }
    for (size_t i = 0; i < worn->count; i++)
        if (worn->items[i].object)
            want_details(&gatherer, face_assets->looks[i], worn->items[i].object->part_count);
    return true;
}

bool face_assets_fetch(FaceAssets *face_assets, const Attachments *worn, Error *err)
{
    if (!face_assets_list(face_assets, worn, err))
        return false;
    if (!asset_set_fetch(&face_assets->sculpt_maps, worn->arena, worn->assets, err))
        return false;
    return fetch_textures(face_assets, err);
}
