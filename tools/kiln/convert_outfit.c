#include <string.h>

#include "api/request/request_notecard.h"
#include "api/request/request_outfit.h"
#include "core/base/file.h"
#include "tools/kiln/convert.h"
#include "tools/kiln/inputs.h"

static bool save_wearable(const char *path, const Wearable *wearable, Error *err)
{
    Buffer file = {0};
    wearable_write(&file, wearable);
    return command_write(path, &file, err);
}

static bool save_archetypes(const char *path, const Genepool *pool, Error *err)
{
    Buffer file = {0};
    archetype_write(&file, pool);
    return command_write(path, &file, err);
}

static bool moves_a_slider(const Definition *definition, const Wearable *wearable)
{
    for (size_t i = 0; i < wearable->param_count; i++) {
        const Param *param = definition_param(definition, wearable->params[i].id);
        if (param && param_is_transmitted(param) &&
            param_byte(param, wearable->params[i].value) != param_byte(param, param->initial))
            return true;
    }
    return false;
}

/*
 * An archetype's garment without an image is written only if the vector needs it, and then
 * without textures, so that it still paints nothing.
 */
static const Wearable *unworn_for_vector(const Outfit *outfit, WearableType type,
                                         Warnings *warnings)
{
    const OutfitStack *stack = &outfit->stacks[type];
    if (stack->count > 0 || !stack->unworn || !moves_a_slider(outfit->definition, stack->unworn))
        return NULL;
    if (type == WEARABLE_SKIRT || type == WEARABLE_UNIVERSAL)
        warnings_add(warnings, "garment_unworn",
                     "the %s is written for its params only; leave it out to keep its slots unused",
                     wearable_type_name(type));
    Wearable *bare = wearable_copy(outfit->arena, stack->unworn);
    bare->texture_count = 0;
    return bare;
}

static bool save_folder(const char *folder, const Outfit *outfit, Warnings *warnings, Error *err)
{
    bool ok = file_make_folder(folder, err);
    int number = 0;
    for (WearableType type = 0; ok && type < WEARABLE_TYPE_COUNT; type++) {
        const OutfitStack *stack = &outfit->stacks[type];
        const Wearable *unworn = unworn_for_vector(outfit, type, warnings);
        for (size_t i = 0; ok && i < (unworn ? 1 : stack->count); i++) {
            const char *path = arena_printf(
                outfit->arena, "%s/%02d-%s.%s", folder, number++, wearable_type_name(type),
                wearable_type_is_body_part(type) ? "bodypart" : "clothing");
            ok = save_wearable(path, unworn ? unworn : stack->items[i], err);
        }
    }
    return ok;
}

/* The type that the file's name mentions, or else the first that has params. */
static bool save_one(const char *path, const Outfit *outfit, Warnings *warnings, Error *err)
{
    const Wearable *chosen = NULL;
    int count = 0;
    for (WearableType type = 0; type < WEARABLE_TYPE_COUNT; type++) {
        const Wearable *top = outfit_top(outfit, type);
        if (!top || (top->param_count == 0 && wearable_type_is_body_part(type)))
            continue;
        count++;
        if (!chosen || strcasestr(file_base_name(path), wearable_type_name(type)))
            chosen = top;
    }
    if (!chosen)
        return FAIL(err, ERROR_INVALID, "the input holds no wearable to write");
    if (count > 1)
        warnings_add(warnings, "layers_dropped", "only the %s is written; give a folder for all %d",
                     wearable_type_name(chosen->type), count);
    return save_wearable(path, chosen, err);
}

static void warn_of_unknown_params(Request *request, const Definition *definition)
{
    size_t unknown = 0;
    for (size_t n = 0; n < request->archetype_file_count; n++) {
        const Archetype *first = &request->archetype_files[n]->archetypes[0];
        for (size_t i = 0; i < first->param_count; i++)
            unknown += !definition_param(definition, first->params[i].id);
    }
    if (unknown > 0)
        warnings_add(&request->warnings, "unknown_params",
                     "%zu params are left out: the %scharacter does not define them", unknown,
                     definition->is_starter ? "starter " : "");
}

bool convert_outfit(const Conversion *conversion, Error *err)
{
    const Invocation *invocation = conversion->invocation;
    const char *out = conversion->out;
    bool to_archetype = file_has_suffix(out, ".xml");
    bool to_wearable = file_has_suffix(out, ".bodypart") || file_has_suffix(out, ".clothing") ||
                       file_has_suffix(out, ".txt");
    Inputs inputs;
    if (!inputs_read(invocation, invocation->operand_count - 1, NULL, &inputs, err))
        return false;
    if (!to_archetype && !to_wearable && !file_is_folder(out) && strchr(file_base_name(out), '.'))
        return FAIL(err, ERROR_USAGE,
                    "%s: an outfit converts to .xml, .bodypart, .clothing, .txt or a folder", out);

    Request *request = inputs.request;
    if (request->wearable_count + request->archetype_file_count == 1 && !request->archetype_name) {
        if (to_archetype && request->archetype_file_count > 0)
            return save_archetypes(out, request->archetype_files[0], err);
        if (to_wearable && request->wearable_count > 0)
            return save_wearable(out, request->wearables[0].wearable, err);
    }

    const Notecard *notecard;
    if (!request_read_notecard(request, &inputs.assets, &notecard, err))
        return false;
    if (notecard && notecard->wearables.count == 0)
        return FAIL(err, ERROR_INVALID, "the notecard has no wearables to convert");
    if (notecard && !request_wear_notecard(request, notecard, err))
        return false;
    if (request->attachment_count > 0)
        warnings_add(&request->warnings, "missing_attachment",
                     "the %zu attachments are left out: only wearables are converted",
                     request->attachment_count);
    if (!request_fetch_wearables(request, &inputs.assets, err))
        return false;
    const Outfit *outfit = request_outfit(request, inputs.character, err);
    if (!outfit)
        return false;
    warn_of_unknown_params(request, outfit->definition);
    bool ok;
    if (to_archetype) {
        const Wearable *shape = outfit_top(outfit, WEARABLE_SHAPE);
        Archetype *archetype =
            outfit_to_archetype(outfit, shape ? shape->name : "", &request->warnings);
        ok = save_archetypes(out, &(Genepool){archetype, 1}, err);
    } else {
        ok = (to_wearable ? save_one : save_folder)(out, outfit, &request->warnings, err);
    }
    command_warn(&request->warnings);
    return ok;
}
