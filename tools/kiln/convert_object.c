/* One object to glTF, with the meshes, sculpt maps and textures that --assets has. */
#include "body/gltf/export.h"
#include "core/base/file.h"
#include "tools/kiln/convert.h"
#include "tools/kiln/inputs.h"

typedef struct {
    Arena *arena;
    SceneParts parts;
    Buffer file;
    Error *err;
} Export;

static void export_on_worker(void *context, size_t index)
{
    (void)index;
    Export *export = context;
    export_object(&export->file, export->arena, export->parts, export->err);
}

/* It is named as being on the chest, since one that was saved as a HUD would be left out. */
static bool read_object(const Conversion *conversion, Inputs *inputs, Attachments *worn, Error *err)
{
    Request *request = inputs->request;
    const Object *object = object_parse(conversion->arena, conversion->content, err);
    if (!object)
        return FAIL_IN(err, "%s", conversion->in);
    const Blob *file = shared_give(conversion->arena, blob_new(conversion->content));
    Vec3 saved = object->saved_point ? object->saved_position : (Vec3){0};
    AttachmentSpec *spec = ARENA_NEW(conversion->arena, AttachmentSpec);
    *spec = (AttachmentSpec){digest_uuid(file->digest), .point = 1, .has_position = true,
                             .position = {saved.x, saved.y, saved.z}};
    if (!request_add_asset(request, spec->asset_id, file, err))
        return false;
    *worn = (Attachments){conversion->arena, request_assets(request, &inputs->assets),
                          &request->warnings};
    return attachments_read(worn, spec, 1, true, err);
}

bool convert_object(const Conversion *conversion, Error *err)
{
    const Invocation *invocation = conversion->invocation;
    if (!file_has_suffix(conversion->out, ".glb"))
        return FAIL(err, ERROR_USAGE, "%s: an object converts to .glb", conversion->out);
    int lod = LOD_HIGH;
    if (!command_choice(invocation, &option_convert_lod, lod_names, &lod, err))
        return false;
    Inputs inputs;
    if (!inputs_read_options(invocation, NULL, &inputs, err))
        return false;
    Attachments worn;
    if (!read_object(conversion, &inputs, &worn, err))
        return false;
    FaceAssets supplies;
    if (!face_assets_fetch(&supplies, &worn, err))
        return false;
    const Baker *baker = inputs_baker(invocation, (EncoderSettings){ENCODER_DEFAULT_QUALITY}, err);
    if (!baker)
        return false;

    Export export = {
        conversion->arena,
        {baker, &supplies, (Lod)lod, .refuses_damaged = inputs.request->refuses_damaged},
        .err = err};
    baker_for(baker, NULL, 1, export_on_worker, &export, err);
    command_warn(worn.warnings);
    if (err->code)
        return FAIL_IN(err, "%s", conversion->in);
    return command_write(conversion->out, &export.file, err);
}
