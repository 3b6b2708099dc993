/* kiln params and kiln bake. */
#include <string.h>

#include "core/base/file.h"
#include "tools/kiln/inputs.h"

static const Option option_output = {
    "output", "DIR", "Write the results into this folder, which is made if need be.", 'o'};
static const Option option_format = {"format", "LIST",
                                     "Write the bakes in these formats: png, j2c, or both with a "
                                     "comma between them. The default is both.",
                                     0};

static const Option option_quality = {
    "quality", "DB|lossless",
    "Have every channel of the j2c files reach this PSNR, from 30 to 55 decibels, or make them "
    "lossless. The default is 45.",
    0};
static const FieldOption option_joints = {
    {"joints", NULL, "Add each joint's local position and scale to the document."}, "joints"};
static const FieldOption option_layers = {
    {"layers", NULL, "Add the layers that made each bake to the document."}, "layers"};
static const FieldOption option_legacy = {
    {"legacy-params", NULL, "Add the vector of 218 params that old clients use to the document."},
    "legacy_params"};
static const FieldOption option_messages = {
    {"messages", "JSON",
     "Add the UDP messages to the document. The value is true, or an object with agent_id, "
     "session_id, serial and hover."},
    "messages"};
static const FieldOption *const document_fields[] = {&option_joints, &option_layers, &option_legacy,
                                                     &option_messages, NULL};

#define DOCUMENT_OPTIONS &option_joints.option, &option_legacy.option, &option_messages.option

static json_t *describe(const Pipeline *pipeline, unsigned outputs, Error *err)
{
    json_t *document = pipeline_describe(pipeline, (DocumentLinks){.outputs = outputs});
    const Character *character = pipeline->appearance->avatar->character;
    if (!pipeline_add_requested(document, pipeline->request, character, err))
        return NULL;
    return json_incref(document);
}

static bool run_params(const Invocation *invocation, Error *err)
{
    const Pipeline *pipeline = inputs_resolve(invocation, USE_PARAMS, NULL, document_fields, err);
    if (!pipeline)
        return false;
    command_warn(&pipeline->request->warnings);
    return command_print(describe(pipeline, 0, err), err);
}

const Command command_params = {
    "params",
    "FILE...",
    0,
    ANY_NUMBER,
    "Print an outfit's appearance document, without pixels",
    (const Option *const[]){OUTFIT_OPTIONS, BAKING_OPTIONS, DOCUMENT_OPTIONS, NULL},
    run_params,
};

typedef struct {
    const char *folder;
    unsigned outputs;
    const Baker *baker;
    EncoderSettings encoder;
} Order;

static bool read_order(const Invocation *invocation, Order *order, Error *err)
{
    *order = (Order){.folder = command_value(invocation, &option_output)};
    if (!order->folder)
        return FAIL(err, ERROR_USAGE, "say where the results go, with -o DIR");
    const char *formats = command_value(invocation, &option_format);
    char *rest = arena_string(invocation->arena, formats ? formats : "png,j2c");
    while (rest)
        if (!output_parse_format(strsep(&rest, ","), &order->outputs, err))
            return command_blame(&option_format, err);
    order->encoder = (EncoderSettings){ENCODER_DEFAULT_QUALITY};
    const char *quality = command_value(invocation, &option_quality);
    if (quality && !encoder_parse_quality(quality, &order->encoder, err))
        return command_blame(&option_quality, err);
    return true;
}

static bool make_files(void *context, Appearance *appearance, Error *err)
{
    const Order *order = context;
    return appearance_make_files(appearance, order->baker, order->outputs, err);
}

static bool save(const Pipeline *pipeline, const Order *order, Error *err)
{
    const Appearance *appearance = pipeline->appearance;
    Arena *arena = appearance->arena;
    if (!file_make_folder(order->folder, err))
        return false;
    for (Slot slot = 0; slot < SLOT_COUNT; slot++) {
        for (Output output = 0; output < OUTPUT_COUNT; output++) {
            const Blob *file = appearance->bakes[slot].files[output];
            const char *path = arena_printf(arena, "%s/%s%s", order->folder, slot_info(slot)->name,
                                            output_info(output)->suffix);
            if (file && !file_write(path, file->bytes, err))
                return false;
        }
    }
    return command_save(arena_printf(arena, "%s/appearance.json", order->folder),
                        describe(pipeline, order->outputs, err), err);
}

static bool run_bake(const Invocation *invocation, Error *err)
{
    Order order;
    if (!read_order(invocation, &order, err))
        return false;
    order.baker = inputs_baker(invocation, order.encoder, err);
    if (!order.baker)
        return false;
    Pipeline *pipeline =
        inputs_resolve(invocation, USE_BAKE, order.baker->pool, document_fields, err);
    if (!pipeline)
        return false;
    bool baked = pipeline_bake(pipeline, order.baker, make_files, &order, err);
    command_warn(&pipeline->request->warnings);
    if (!baked)
        return false;
    return save(pipeline, &order, err);
}

const Command command_bake = {
    "bake",
    "-o DIR FILE...",
    0,
    ANY_NUMBER,
    "Bake an outfit into textures and appearance.json",
    (const Option *const[]){&option_output, &option_format, &option_quality, &option_layers.option,
                            OUTFIT_OPTIONS, BAKING_OPTIONS, DOCUMENT_OPTIONS, NULL},
    run_bake,
};
