#include "body/attachment/attachment.h"

#include "bake/asset/filetype.h"

enum { POINT_CHEST = 1, POINT_LEFT_HAND = 5, FIRST_HUD_POINT = 31, LAST_HUD_POINT = 38 };

bool attachment_is_hud(int point)
{
    return point >= FIRST_HUD_POINT && point <= LAST_HUD_POINT;
}

const char *attachment_name(Arena *arena, const Attachment *attachment)
{
    const char *name = attachment->spec->name;
    if (!name && attachment->object)
        name = attachment->object->parts[0].name;
    if (name && *name)
        return arena_printf(arena, "\"%.80s\"", name);
    return arena_string(arena, uuid_text(attachment->spec->asset_id).text);
}

static void add_gap(const Attachments *worn, const Attachment *attachment, GapKind kind, Uuid id)
{
    Arena *scratch = arena_new();
    gap_warnings_add(worn->gaps, kind, attachment, attachment_name(scratch, attachment), id);
    arena_free(scratch);
}

void attachment_warn_of_gap(const Attachments *worn, const Attachment *attachment, const char *what,
                            Uuid id)
{
    const char *code = attachment->is_bare ? "missing_textures" : "incomplete_attachment";
    const char *refusal = assets_refusal(worn->assets, id);
    const char *cause = refusal
                            ? arena_printf(worn->warnings->arena, "is refused, since %s", refusal)
                            : "is missing or damaged";
    add_gap(worn, attachment, (GapKind){code, "lacks", what, cause}, id);
}

void attachment_warn_of_damage(const Attachments *worn, const Attachment *attachment,
                               const char *what, Uuid id)
{
    static const char *const cause =
        "is cut short or ends in zeros, so the picture that its bytes give is used";
    add_gap(worn, attachment, (GapKind){"damaged_texture", "has", what, cause}, id);
}

void attachment_warn_of_hole(const Attachments *worn, const Attachment *attachment,
                             const char *what, Uuid id)
{
    *worn->has_hole = true;
    attachment_warn_of_gap(worn, attachment, what, id);
}

static bool gives_way(const AttachmentSpec *specs, size_t count, const AttachmentSpec *spec)
{
    for (size_t i = 0; spec->implied && i < count; i++)
        if (!specs[i].implied && uuid_equal(specs[i].asset_id, spec->asset_id))
            return true;
    return false;
}

void attachments_list(Attachments *worn, const AttachmentSpec *specs, size_t count)
{
    *worn = (Attachments){worn->arena,
                          worn->assets,
                          worn->warnings,
                          arena_alloc(worn->arena, count, sizeof(Attachment)),
                          .has_hole = ARENA_NEW(worn->arena, bool),
                          .gaps = gap_warnings_new(worn->warnings)};
    for (const AttachmentSpec *spec = specs; spec != END_OF(specs, count); spec++) {
        bool is_hud = spec->is_item && attachment_is_hud(spec->point);
        if (!is_hud && !gives_way(specs, count, spec))
            worn->items[worn->count++] = (Attachment){spec, .point = spec->point};
    }
}

static const Object *object_of_mesh(Arena *arena, const AttachmentSpec *spec)
{
    Part *part = ARENA_NEW(arena, Part);
    *part = (Part){"", PART_MESH, vec_of(spec->scale), .rotation = QUAT_IDENTITY,
                   .asset_id = spec->asset_id};
    for (size_t i = 0; i < PRIM_MOST_FACES; i++) {
        Uuid texture = i < spec->face_count ? spec->faces[i] : (Uuid){0};
        part->faces[i].entry =
            (TextureFace){texture, .colour = {255, 255, 255, 255}, .scale = {1, 1}};
    }
    Object *object = ARENA_NEW(arena, Object);
    *object = (Object){part, 1, POINT_CHEST};
    return object;
}

/* A position is saved for one point. On another, the object sits at the point itself. */
static void place(Attachment *attachment)
{
    const AttachmentSpec *spec = attachment->spec;
    const Object *object = attachment->object;
    if (!attachment->point)
        attachment->point = object->saved_point ? object->saved_point : POINT_LEFT_HAND;
    if (spec->has_position)
        attachment->position = vec_of(spec->position);
    else if (attachment->point == object->saved_point)
        attachment->position = object->saved_position;
    attachment->rotation =
        spec->has_rotation ? quat_euler_zyx(vec_of(spec->rotation)) : object->parts[0].rotation;
}

/* Turns an error about its asset into a warning, unless the caller wants the error. */
static bool do_without(Attachments *worn, Attachment *attachment, Error *err)
{
    Uuid id = attachment->spec->asset_id;
    if (err->code == ERROR_BUSY)
        return false;
    if (err->code == ERROR_INVALID)
        assets_reject(worn->assets, id);
    if (attachment->is_strict)
        return FAIL_IN(err, "attachment %s", uuid_text(id).text);
    warnings_add(worn->warnings, "missing_attachment",
                 "the attachment %s is left out: asset %s: %s",
                 attachment_name(worn->arena, attachment), uuid_text(id).text, err->message);
    if (err->code == ERROR_TOO_LARGE)
        attachment->limit = arena_string(worn->arena, err->message);
    attachment->object = NULL;
    *worn->has_hole = true;
    error_clear(err);
    return true;
}

static bool read_object(Attachments *worn, Attachment *attachment, const Blob *file, size_t *parts,
                        Error *err)
{
    if (!file)
        return FAIL(err, ERROR_NOT_FOUND, "%s",
                    assets_absence(worn->assets, attachment->spec->asset_id));
    Filetype type = filetype_of(file->bytes);
    const AttachmentSpec *spec = attachment->spec;
    attachment->is_bare = type == FILETYPE_MESH || (type != FILETYPE_OBJECT && !spec->is_item);
    attachment->object = attachment->is_bare ? object_of_mesh(worn->arena, spec)
                                             : object_parse(worn->arena, file->bytes, err);
    if (!attachment->object)
        return false;
    if (*parts + attachment->object->part_count > ATTACHMENT_PART_LIMIT)
        return FAIL(err, ERROR_TOO_LARGE, "the outfit has more than the limit of %d parts",
                    ATTACHMENT_PART_LIMIT);
    *parts += attachment->object->part_count;
    if (!attachment->is_bare && (spec->face_count > 0 || spec->scale[0] > 0))
        warnings_add(worn->warnings, "unused_field",
                     "the attachment %s is an object, and keeps its own faces and scale",
                     attachment_name(worn->arena, attachment));
    place(attachment);
    return true;
}

static bool read_objects(Attachments *worn, Error *err)
{
    AssetSet files = {0};
    for (size_t i = 0; i < worn->count; i++)
        asset_set_want(&files, worn->arena, worn->items[i].spec->asset_id);
    if (!asset_set_fetch(&files, worn->arena, worn->assets, err))
        return false;
    for (const Attachment *item = worn->items; item != END_OF(worn->items, worn->count); item++)
        if (item->is_strict && !asset_set_file(&files, item->spec->asset_id))
            error_add_id(err, ERROR_MISSING_ASSET, item->spec->asset_id,
                         assets_absence(worn->assets, item->spec->asset_id));
    if (err->code)
        return false;

    size_t parts = 0;
    for (Attachment *item = worn->items; item != END_OF(worn->items, worn->count); item++) {
        if (read_object(worn, item, asset_set_file(&files, item->spec->asset_id), &parts, err))
            continue;
        if (!do_without(worn, item, err))
            return false;
    }
    return true;
}

static void want_meshes(AssetSet *set, Arena *arena, const Object *object)
{
    for (size_t i = 0; object && i < object->part_count; i++)
        if (object->parts[i].kind == PART_MESH)
            asset_set_want(set, arena, object->parts[i].asset_id);
}

/* A mesh file that came beside an object is a piece of that object, and is not worn a second time.
 */
static void drop_huds_and_pieces(Attachments *worn)
{
    AssetSet pieces = {0};
    for (size_t i = 0; i < worn->count; i++)
        if (!worn->items[i].is_bare)
            want_meshes(&pieces, worn->arena, worn->items[i].object);
    size_t kept = 0;
    for (const Attachment *item = worn->items; item != END_OF(worn->items, worn->count); item++) {
        bool is_piece =
            item->spec->implied && asset_set_index(&pieces, item->spec->asset_id) < pieces.count;
        bool is_hud = !item->is_bare && attachment_is_hud(item->point);
        if (!is_piece && !is_hud)
            worn->items[kept++] = *item;
    }
    worn->count = kept;
}

static bool read_mesh(Attachments *worn, const Part *part, Error *err)
{
    size_t index = asset_set_index(&worn->mesh_files, part->asset_id);
    const Blob *file = worn->mesh_files.files[index];
    WornMesh *mesh = &worn->meshes[index];
    if (mesh->asset)
        return true;
    if (!file)
        return FAIL(err, ERROR_NOT_FOUND, "%s", assets_absence(worn->assets, part->asset_id));
    worn->mesh_files.files[index] = NULL; /* so that a damaged one is tried only once */
    MeshAsset *asset = mesh_asset_open(worn->arena, file->bytes, err);
    if (!asset)
        return false;
    asset->inflatable = worn->inflatable;
    if (!mesh_asset_read_skin(asset, &mesh->skin, err))
        return false;
    mesh->asset = asset;
    return true;
}

static bool read_meshes_of(Attachments *worn, Attachment *attachment, Error *err)
{
    const Object *object = attachment->object;
    for (const Part *part = object->parts; part != END_OF(object->parts, object->part_count);
         part++) {
        if (part->kind != PART_MESH)
            continue;
        if (read_mesh(worn, part, err))
            continue;
        if (attachment->is_bare || err->code == ERROR_BUSY)
            return do_without(worn, attachment, err);
        error_clear(err);
        assets_reject(worn->assets, part->asset_id);
        attachment_warn_of_hole(worn, attachment, "mesh", part->asset_id);
    }
    return true;
}

bool attachments_read(Attachments *worn, const AttachmentSpec *specs, size_t count, bool strict,
                      Error *err)
{
    attachments_list(worn, specs, count);
    for (size_t i = 0; i < worn->count; i++)
        worn->items[i].is_strict = strict && !worn->items[i].spec->is_item;
    if (!read_objects(worn, err))
        return false;
    drop_huds_and_pieces(worn);

    for (size_t i = 0; i < worn->count; i++)
        want_meshes(&worn->mesh_files, worn->arena, worn->items[i].object);
    if (!asset_set_fetch(&worn->mesh_files, worn->arena, worn->assets, err))
        return false;
    worn->inflatable = ARENA_NEW(worn->arena, size_t);
    *worn->inflatable = ATTACHMENT_INFLATION_LIMIT;
    worn->meshes = arena_alloc(worn->arena, worn->mesh_files.count, sizeof(WornMesh));
    for (Attachment *item = worn->items; item != END_OF(worn->items, worn->count); item++) {
        if (item->object && !read_meshes_of(worn, item, err))
            return false;
    }
    return true;
}

const WornMesh *attachments_mesh(const Attachments *worn, const Part *part)
{
    if (part->kind != PART_MESH)
        return NULL;
    const WornMesh *mesh = &worn->meshes[asset_set_index(&worn->mesh_files, part->asset_id)];
    return mesh->asset ? mesh : NULL;
}
