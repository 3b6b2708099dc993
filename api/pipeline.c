#include "api/pipeline.h"

#include "api/document/stored_document.h"
#include "api/document/wire_messages.h"
#include "api/npc.h"
#include "api/request/request_notecard.h"
#include "api/request/request_outfit.h"
#include "api/request/request_poses.h"
#include "body/gltf/export.h"
#include "core/avatar/substitute.h"
#include "core/base/clock.h"
#include "core/format/json.h"

/* A scene is built in the worker's own memory, as far as that goes. */
#define WORKERS_CREDIT (BAKER_WORKER_MEMORY - 32 * MIB)

/* 1. From wearables to an avatar, and from attachments to its figure. */

static Appearance *resolve_appearance(Request *request, const Character *character,
                                      const Assets *assets, Error *err)
{
    const Notecard *notecard;
    if (!request_read_notecard(request, assets, &notecard, err))
        return NULL;
    if (notecard)
        return npc_appearance(request, notecard, character, assets, err);
    const Avatar *avatar = request_resolve_avatar(request, character, assets, err);
    if (!avatar)
        return NULL;
    return appearance_new(request->arena, avatar, assets, &request->warnings);
}

/* They get half of the time that is left, so that the bake can still be made without them. */
static Figure *try_attachments(Request *request, const Appearance *appearance)
{
    Allowance *allowance = arena_allowance(request->arena);
    double deadline = allowance_deadline(allowance);
    if (allowance)
        allowance->deadline = (clock_seconds() + deadline) / 2;
    Error why = {0};
    Figure *figure =
        figure_read(appearance, request->attachments, request->attachment_count, false, &why);
    if (allowance)
        allowance->deadline = deadline;
    if (figure)
        return figure;
    warnings_add(&request->warnings, "attachments_unread",
                 "the size leaves out what attachments do to it: %s", why.message);
    error_clear(&why);
    return figure_new(appearance, request->attachments, request->attachment_count);
}

static Pipeline *put_on_attachments(Request *request, Appearance *appearance, Error *err)
{
    const AttachmentSpec *specs = request->attachments;
    Figure *figure;
    if (request->attachment_effort == ATTACHMENTS_LISTED)
        figure = figure_new(appearance, specs, request->attachment_count);
    else if (request->attachment_effort == ATTACHMENTS_TRIED)
        figure = try_attachments(request, appearance);
    else
        figure = figure_read(appearance, specs, request->attachment_count,
                             request->missing == MISSING_FAIL, err);
    if (!figure)
        return NULL;
    Pipeline *pipeline = ARENA_NEW(request->arena, Pipeline);
    *pipeline = (Pipeline){request, appearance, figure};
    return pipeline;
}

Pipeline *pipeline_resolve(Request *request, const Character *character, const Assets *assets,
                           Error *err)
{
    warnings_add_all(&request->warnings, &character->warnings);
    Appearance *appearance =
        resolve_appearance(request, character, request_assets(request, assets), err);
    if (!appearance)
        return NULL;
    return put_on_attachments(request, appearance, err);
}

Pipeline *pipeline_recall(Request *request, const json_t *document, const Character *character,
                          const Assets *assets, Error *err)
{
    assets = request_assets(request, assets);
    warnings_add_all(&request->warnings, &character->warnings);
    stored_document_check_character(document, character, &request->warnings);
    Appearance *appearance = ARENA_NEW(request->arena, Appearance);
    *appearance = (Appearance){request->arena, &request->warnings, assets};
    if (!stored_document_read_appearance(document, character, appearance, err))
        return NULL;
    if (!stored_document_read_attachments(document, request, err))
        return NULL;
    return put_on_attachments(request, appearance, err);
}

/* 2. From the avatar's textures to its bakes. */

bool pipeline_bake(Pipeline *pipeline, const Baker *baker, AppearanceMaker *make, void *context,
                   Error *err)
{
    Request *request = pipeline->request;
    Appearance *appearance = pipeline->appearance;
    BakeOrder order = {
        baker, request->resolution, request->missing, request->refuses_damaged, make, context};
    if (!appearance_bake(appearance, &order, err))
        return false;
    for (size_t i = 0; i < appearance->substituted_count; i++)
        request_note_gap(request, appearance->substituted[i]);
    return true;
}

/* 3. The result as a document. */

json_t *pipeline_describe(const Pipeline *pipeline, DocumentLinks links)
{
    return json_give(pipeline->request->arena,
                     document_of(pipeline->request, pipeline->figure, links));
}

bool pipeline_add_requested(json_t *document, const Request *request, const Character *character,
                            Error *err)
{
    if (request->legacy_params)
        wire_messages_add_legacy_vector(document);
    if (!request->messages.wanted)
        return true;
    return wire_messages_add(document, character, request, err);
}

/* 4. Or the result as a portrait or an export. */

typedef struct {
    Product product;
    const Request *request;
    SceneParts parts;
    Performance performance;
    Buffer file;
    Error err;
} Drawing;

static bool make_frames(void *baker, Appearance *appearance, Error *err)
{
    return appearance_make_files(appearance, baker, 0, err);
}

static bool composite_bakes(Pipeline *pipeline, const Baker *baker, Error *err)
{
    Appearance *appearance = pipeline->appearance;
    appearance->avatar = substitute_blank_textures(appearance->arena, appearance->avatar);
    return pipeline_bake(pipeline, baker, make_frames, (void *)baker, err);
}

/* An animation is made to play over a body that stands square. */
static Stance choose_stance(const Drawing *drawing, const Figure *figure)
{
    const RequestScene *scene = &drawing->request->scene;
    const Skeleton *skeleton = &figure->appearance->avatar->character->skeleton;
    if (drawing->product == PRODUCT_EXPORT)
        return (Stance){scene->has_stance ? scene->stance : STANCE_T};
    Stance stance = {scene->stance, -scene->camera.turn};
    if (scene->has_stance)
        return stance;
    if (!stance_suits_a_person(skeleton, figure->proportions))
        return (Stance){STANCE_T};
    stance.kind = scene->pose_count > 0 ? STANCE_RELAXED : STANCE_NATURAL;
    return stance;
}

static bool strike_pose(Drawing *drawing, const Pipeline *pipeline, Error *err)
{
    Request *request = pipeline->request;
    const Character *character = pipeline->appearance->avatar->character;
    const Animation **animations =
        request_load_poses(request, character, pipeline->appearance->assets, err);
    if (!animations)
        return false;
    drawing->performance = (Performance){
        .skeleton = &character->skeleton,
        .proportions = pipeline->figure->proportions,
        .stance = choose_stance(drawing, pipeline->figure),
        .lift = pipeline->figure->lift,
        .animations = animations,
        .animation_count = request->scene.pose_count,
    };
    pose_cast(request->arena, &drawing->performance);
    return true;
}

static void draw_on_worker(void *context, size_t index)
{
    (void)index;
    Drawing *drawing = context;
    const RequestScene *scene = &drawing->request->scene;
    Allowance *allowance = arena_allowance(drawing->request->arena);
    Arena *arena = arena_new_within(allowance, WORKERS_CREDIT);
    Buffer *file = &drawing->file;
    Error *err = &drawing->err;
    if (drawing->product == PRODUCT_EXPORT)
        export_avatar(file, arena, drawing->parts, scene->time, scene->animate, err);
    else
        portrait_write(file, arena, drawing->parts, scene->time, &scene->camera, err);
    if (!allowance_charge(allowance, file->capacity, err))
        buffer_free(file);
    arena_free(arena);
}

bool pipeline_draw(Pipeline *pipeline, Product product, const BaseBody *body, const Baker *baker,
                   Buffer *file, Error *err)
{
    const Request *request = pipeline->request;
    if (product == PRODUCT_EXPORT && request->scene.animate && request->scene.pose_count == 0)
        return FAIL(err, ERROR_INVALID, "animate: there is no pose to play");
    FaceAssets face_assets;
    Drawing drawing = {product, request};
    drawing.parts = (SceneParts){
        .baker = baker,
        .face_assets = &face_assets,
        .lod = request->scene.lod,
        .figure = pipeline->figure,
        .body = body,
        .performance = &drawing.performance,
        .refuses_damaged = request->refuses_damaged,
    };
    if (!strike_pose(&drawing, pipeline, err))
        return false;
    if (!face_assets_fetch(&face_assets, &pipeline->figure->worn, err))
        return false;
    if (!composite_bakes(pipeline, baker, err))
        return false;
    baker_for(baker, arena_allowance(request->arena), 1, draw_on_worker, &drawing, err);
    error_merge(err, &drawing.err);
    *file = drawing.file;
    return !err->code;
}
