#include "tools/kiln/inputs.h"

#include <string.h>

#include "bake/asset/folder.h"
#include "bake/request/filetype.h"
#include "core/base/file.h"
#include "core/format/number.h"

enum { MOST_THREADS = 256 };
#define TEXTURE_CACHE_BYTES (128 * MIB)

const Option option_assets = {"assets", "DIR",
                              "a folder of assets named by id, or an .iar; repeatable", 0};
const Option option_outfit = {"outfit", "NAME", "wear this folder of an .iar", 0};
const Option option_archetype = {"archetype", "NAME",
                                 "a named archetype, of a FILE or the character", 0};
const Option option_set = {"set", "ID=VALUE", "move one slider; repeatable", 0};
const Option option_resolution = {"resolution", "auto|N", "the bakes' size, 64 to 2048", 0};
const Option option_skip_missing = {"skip-missing", NULL,
                                    "go on without textures that cannot be had", 0};
const Option option_threads = {"threads", "N", "workers; by default one for each CPU", 0};

static bool add_setting(Request *request, const char *setting, Error *err)
{
    char *id = arena_string(request->arena, setting);
    char *equals = strchr(id, '=');
    if (!equals)
        return FAIL(err, ERROR_INVALID, "\"%.40s\" is not ID=VALUE", setting);
    *equals = '\0';
    float value;
    return number_parse_float(equals + 1, &value, err) &&
           request_add_param(request, id, value, err);
}

static bool add_archive(Inputs *inputs, const char *path, Error *err)
{
    Arena *arena = inputs->request->arena;
    const Iar *iar = iar_open(arena, path, err);
    if (!iar)
        return false;
    *ARENA_APPEND(arena, inputs->archives, inputs->archive_count) = iar;
    assets_add(&inputs->assets, arena, iar_source(iar));
    return true;
}

/* The outfit goes on first, so that files given beside it go over it. */
static bool wear_archived_outfit(Inputs *inputs, const char *name, Error *err)
{
    Request *request = inputs->request;
    const IarOutfit *outfit = iar_find_outfit(inputs->archives, inputs->archive_count, name, err);
    if (!outfit)
        return false;
    warnings_add_all(&request->warnings, &outfit->warnings);
    for (size_t i = 0; i < outfit->worn.count; i++)
        if (!request_add_wearable_id(request, outfit->worn.items[i].asset_id, err))
            return false;
    return true;
}

static bool apply_option(Inputs *inputs, Argument argument, Cache *cache, Error *err)
{
    Request *request = inputs->request;
    const Option *option = argument.option;
    if (option == &option_assets)
        return iar_recognises(argument.value)
                   ? add_archive(inputs, argument.value, err)
                   : folder_add_to(&inputs->assets, request->arena, argument.value, cache, err);
    if (option == &option_set)
        return add_setting(request, argument.value, err) || command_blame(option, err);
    if (option == &option_resolution)
        return request_set_resolution(request, argument.value, err) || command_blame(option, err);
    if (option == &option_archetype)
        request->archetype_name = argument.value;
    if (option == &option_skip_missing)
        request->skip_missing = true;
    return true;
}

/* A folder may hold notes and pictures too. A damaged wearable must not pass for one of those. */
static bool belongs_in_outfit(const char *path, const Blob *file)
{
    Uuid id;
    Filetype type = filetype_of(file->bytes);
    if (type == FILETYPE_IMAGE)
        return uuid_from_file_name(path, &id);
    return type != FILETYPE_UNKNOWN || file_has_suffix(path, ".bodypart") ||
           file_has_suffix(path, ".clothing") || uuid_from_file_name(path, &id);
}

static bool add_file(Request *request, const char *path, bool in_folder, Error *err)
{
    Blob *file = file_read(path, err);
    if (!file)
        return false;
    bool wanted = !in_folder || belongs_in_outfit(path, file);
    if (!wanted)
        warnings_add(&request->warnings, "ignored_file", "%s is no part of an outfit", path);
    bool ok = !wanted || request_add_file(request, path, file, err);
    shared_release(file);
    return ok;
}

static bool add_path(Request *request, const char *path, Error *err)
{
    if (!file_is_folder(path))
        return add_file(request, path, false, err);
    FileList files;
    if (!file_list(request->arena, path, &files, err))
        return false;
    for (size_t i = 0; i < files.count; i++)
        if (!add_file(request, files.paths[i], true, err))
            return false;
    return files.count > 0 || FAIL(err, ERROR_INVALID, "%s: the folder has no files", path);
}

bool inputs_read(const Invocation *invocation, size_t file_count, Inputs *inputs, Error *err)
{
    Arena *arena = invocation->arena;
    Cache *read_once = cache_new(arena, 0);
    *inputs = (Inputs){.request = request_new(arena)};
    for (size_t i = 0; i < invocation->arguments.count; i++)
        if (!apply_option(inputs, invocation->arguments.items[i], read_once, err))
            return false;
    folder_add_example(&inputs->assets, arena, read_once);
    const char *outfit = command_value(invocation, &option_outfit);
    if (file_count == 0 && !outfit && !inputs->request->archetype_name &&
        inputs->request->param_count == 0)
        return FAIL(err, ERROR_USAGE, "no outfit: give at least one FILE, or --archetype");
    for (size_t i = 0; i < file_count; i++) {
        const char *path = invocation->operands[i];
        if (iar_recognises(path) && !outfit)
            return FAIL(err, ERROR_USAGE,
                        "%s: choose a folder with --outfit; `kiln outfits` lists them", path);
        if (iar_recognises(path) && !add_archive(inputs, path, err))
            return false;
    }
    if (outfit && !wear_archived_outfit(inputs, outfit, err))
        return false;
    for (size_t i = 0; i < file_count; i++)
        if (!iar_recognises(invocation->operands[i]) &&
            !add_path(inputs->request, invocation->operands[i], err))
            return false;
    inputs->character = command_character(invocation, err);
    return inputs->character != NULL;
}

Appearance *inputs_resolve(const Invocation *invocation, Error *err)
{
    Inputs inputs;
    return inputs_read(invocation, invocation->operand_count, &inputs, err)
               ? appearance_resolve(inputs.request, inputs.character, &inputs.assets, err)
               : NULL;
}

Baker *inputs_baker(const Invocation *invocation, EncoderSettings encoder, Error *err)
{
    int threads = 0;
    if (!command_int(invocation, &option_threads, 1, MOST_THREADS, &threads, err))
        return NULL;
    return baker_new(invocation->arena, (BakerSettings){
                                            .workers = (size_t)threads,
                                            .cache_bytes = TEXTURE_CACHE_BYTES,
                                            .side_limit = IMAGE_SIDE_LIMIT,
                                            .encoder = encoder,
                                        });
}
