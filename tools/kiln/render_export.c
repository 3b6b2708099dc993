/* kiln export and kiln render. */
#include <string.h>

#include "core/base/file.h"
#include "tools/kiln/inputs.h"

static const Option option_output = {"output", "FILE", "Write the result to this file.", 'o'};
static const FieldOption option_time = {
    {"time", "SECONDS",
     "Show the poses as they are this many seconds after their start. The default is 0."},
    "time"};
static const FieldOption option_stance = {
    {"stance", "natural|relaxed|t",
     "Choose how the joints that no pose moves are held: natural has the weight on one leg, "
     "relaxed stands square with the arms at the sides, and t has them stretched out. A person's "
     "portrait is natural by default, or relaxed under a pose. All else is t."},
    "stance"};
static const FieldOption option_lod = {
    {"lod", "LEVEL",
     "Use this level of detail: high, medium, low or lowest, or 0 to 3. The default is high."},
    "lod"};
static const FieldOption option_animate = {
    {"animate", NULL, "Put the whole animation into the export, and not one moment of it."},
    "animate"};
static const FieldOption option_view = {
    {"view", "full|head", "Show the full figure, which is the default, or only the head."}, "view"};
static const FieldOption option_turn = {
    {"turn", "DEGREES",
     "Turn the figure by this many degrees to its own left. The default, 0, faces the camera."},
    "turn"};
static const FieldOption option_size = {
    {"size", "PIXELS",
     "Make the picture a square of this many pixels a side, from 16 to 2048. The default is 512."},
    "size"};
static const FieldOption option_width = {
    {"width", "PIXELS",
     "Make the picture this many pixels wide, from 16 to 2048. The default is 512."},
    "width"};
static const FieldOption option_height = {
    {"height", "PIXELS",
     "Make the picture this many pixels high, from 16 to 2048. The default is 512."},
    "height"};
static const FieldOption option_background = {
    {"background", "#RRGGBB",
     "Fill the background with this colour. By default it is transparent."},
    "background"};

#define POSE_OPTIONS &option_pose, &option_time.option, &option_stance.option, &option_lod.option

static bool produce(const Invocation *invocation, Product product, Error *err)
{
    static const FieldOption *const fields[] = {
        &option_time,   &option_stance,     &option_lod,  &option_animate,
        &option_view,   &option_turn,       &option_size, &option_width,
        &option_height, &option_background, NULL};
    const char *path = command_value(invocation, &option_output);
    if (!path)
        return FAIL(err, ERROR_USAGE, "say where the result goes, with -o FILE");
    const Baker *baker = inputs_baker(invocation, (EncoderSettings){ENCODER_DEFAULT_QUALITY}, err);
    if (!baker)
        return false;
    Pipeline *pipeline =
        inputs_resolve(invocation, product == PRODUCT_EXPORT ? USE_EXPORT : USE_PORTRAIT,
                       baker->pool, fields, err);
    if (!pipeline)
        return false;
    const BaseBody *body =
        base_body_load(invocation->arena, pipeline->appearance->avatar->character, err);
    if (!body)
        return false;
    Buffer file = {0};
    bool made = pipeline_draw(pipeline, product, body, baker, &file, err);
    command_warn(&pipeline->request->warnings);
    Bytes content = arena_adopt(invocation->arena, &file);
    if (!made)
        return false;
    const char *suffix = product == PRODUCT_EXPORT ? ".glb" : ".png";
    if (strchr(file_base_name(path), '.') && !file_has_suffix(path, suffix))
        command_say("warning: %s is written as a %s file, whatever its name says", path, suffix);
    return file_write(path, content, err);
}

static bool run_export(const Invocation *invocation, Error *err)
{
    return produce(invocation, PRODUCT_EXPORT, err);
}

static bool run_render(const Invocation *invocation, Error *err)
{
    return produce(invocation, PRODUCT_PORTRAIT, err);
}

const Command command_export = {
    "export",
    "-o X.glb FILE...",
    0,
    ANY_NUMBER,
    "Export the shaped, skinned and textured avatar as glTF",
    (const Option *const[]){&option_output, POSE_OPTIONS, &option_animate.option, OUTFIT_OPTIONS,
                            BAKING_OPTIONS, NULL},
    run_export,
};

const Command command_render = {
    "render",
    "-o X.png FILE...",
    0,
    ANY_NUMBER,
    "Render a portrait",
    (const Option *const[]){&option_output, &option_view.option, &option_turn.option,
                            &option_size.option, &option_width.option, &option_height.option,
                            &option_background.option, POSE_OPTIONS, OUTFIT_OPTIONS, BAKING_OPTIONS,
                            NULL},
    run_render,
};
