#include "tools/kiln/inputs.h"

#include <string.h>

#include "api/request/fields.h"
#include "bake/asset/filetype.h"
#include "bake/asset/folder.h"
#include "core/base/file.h"
#include "core/format/json.h"
#include "core/format/number.h"

enum { MOST_THREADS = 256 };
#define TEXTURE_CACHE_BYTES (128 * MIB)

const Option option_assets = {"assets", "DIR",
                              "a folder of assets named by id, or an .iar; repeatable", 0};
const Option option_outfit = {"outfit", "NAME", "wear this folder of an .iar", 0};
const Option option_archetype = {"archetype", "NAME",
                                 "a named archetype, of a FILE or the character", 0};
const Option option_set = {"set", "ID=VALUE", "move one slider; repeatable", 0};
const Option option_attach = {"attach", "FILE[,KEY=VALUE]...",
                              "wear an object or mesh: point, faces, position, rotation, scale", 0};
const Option option_pose = {"pose", "FILE", "an animation, BVH file or Sims 3 clip; repeatable", 0};
const Option option_resolution = {"resolution", "auto|N", "the bakes' size, 64 to 2048", 0};
const Option option_skip_missing = {"skip-missing", NULL,
                                    "go on without textures that cannot be had", 0};
const Option option_damaged = {"damaged-textures", "use|fail",
                               "whether to use a texture that is cut short; by default use", 0};
const Option option_threads = {"threads", "N", "workers; by default one for each CPU", 0};

static bool add_setting(Request *request, const char *setting, Error *err)
{
    char *id = arena_string(request->arena, setting);
    char *equals = strchr(id, '=');
    if (!equals)
        return FAIL(err, ERROR_INVALID, "\"%.40s\" is not ID=VALUE", setting);
    *equals = '\0';
    float value;
    if (!number_parse_float(equals + 1, &value, err))
        return false;
    return request_add_param(request, id, value, err);
}

/* A value is a number, or a list with colons between its numbers or words. */
static json_t *detail_of(const char *key, char *text)
{
    json_t *list = json_array();
    while (text) {
        const char *word = strsep(&text, ":");
        json_t *number = json_loads(word, JSON_DECODE_ANY, NULL);
        json_array_append_new(list, number ? number : *word ? json_text(word) : json_null());
    }
    json_t *value = json_incref(strcmp(key, "point") == 0 ? json_array_get(list, 0) : list);
    json_decref(list);
    return value;
}

static bool add_attachment(Request *request, const char *argument, Error *err)
{
    char *rest = arena_string(request->arena, argument);
    const char *path = strsep(&rest, ",");
    Uuid id;
    bool has_id = uuid_from_file_name(path, &id);
    if (!uuid_parse(bytes_of_string(path), &id) || file_exists(path)) {
        const Blob *file = shared_give(request->arena, file_read(path, err));
        if (!file)
            return false;
        if (!has_id)
            id = digest_uuid(file->digest);
        if (!request_add_asset(request, id, file, err))
            return false;
    }
    json_t *entry = json_pack("{so}", "asset_id", json_uuid(id));
    const json_t *fields = json_give(request->arena, json_pack("{so}", "attachments", entry));
    while (rest) {
        char *value = strsep(&rest, ",");
        const char *key = strsep(&value, "=");
        if (!value)
            return FAIL(err, ERROR_USAGE, "--attach: \"%.40s\" is not KEY=VALUE", key);
        json_object_set_new_nocheck(entry, key, detail_of(key, value));
    }
    if (fields_read(request, fields, err))
        return true;
    return command_blame(&option_attach, err);
}

static bool add_pose(Request *request, const char *path, Error *err)
{
    RequestPose pose = {.name = path};
    bool is_id = uuid_parse(bytes_of_string(path), &pose.asset_id) && !file_exists(path);
    if (!is_id)
        pose.file = shared_give(request->arena, file_read(path, err));
    if (err->code)
        return false;
    return request_add_pose(request, pose, err);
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
    request_add_attached_items(request, &outfit->attachments);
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
        return tarball_recognises(argument.value)
                   ? add_archive(inputs, argument.value, err)
                   : folder_add_to(&inputs->assets, request->arena, argument.value, cache, err);
    if (option == &option_attach)
        return add_attachment(request, argument.value, err);
    if (option == &option_pose)
        return add_pose(request, argument.value, err);
    if (option == &option_set) {
        if (add_setting(request, argument.value, err))
            return true;
        return command_blame(option, err);
    }
    if (option == &option_resolution) {
        if (request_set_resolution(request, argument.value, err))
            return true;
        return command_blame(option, err);
    }
    if (option == &option_damaged) {
        if (!fields_read_text(request, "damaged_textures", bytes_of_string(argument.value), err))
            return command_blame(option, err);
    }
    if (option == &option_archetype)
        request->archetype_name = argument.value;
    if (option == &option_skip_missing)
        request->missing = MISSING_SKIP;
    return true;
}

/* A folder may hold notes and pictures too. A damaged wearable must not pass for one of those. */
static bool belongs_in_outfit(const char *path, const Blob *file)
{
    Uuid id;
    Filetype type = filetype_of(file->bytes);
    if (type == FILETYPE_IMAGE || type == FILETYPE_MATERIAL)
        return uuid_from_file_name(path, &id);
    return type != FILETYPE_UNKNOWN || file_has_suffix(path, ".bodypart") ||
           file_has_suffix(path, ".clothing") || uuid_from_file_name(path, &id);
}

static bool add_file(Request *request, const char *path, bool in_folder, Error *err)
{
    const Blob *file = shared_give(request->arena, file_read(path, err));
    if (!file)
        return false;
    if (!in_folder || belongs_in_outfit(path, file))
        return request_add_file(request, path, file, err);
    warnings_add(&request->warnings, "ignored_file", "%s is no part of an outfit", path);
    return true;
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
    if (files.count <= 0)
        return FAIL(err, ERROR_INVALID, "%s: the folder has no files", path);
    return true;
}

bool inputs_read_options(const Invocation *invocation, Inputs *inputs, Error *err)
{
    Cache *read_once = cache_new(invocation->arena, 0);
    *inputs = (Inputs){.request = request_new(invocation->arena)};
    for (size_t i = 0; i < invocation->arguments.count; i++)
        if (!apply_option(inputs, invocation->arguments.items[i], read_once, err))
            return false;
    folder_add_example(&inputs->assets, invocation->arena, read_once);
    return true;
}

bool inputs_read(const Invocation *invocation, size_t file_count, Inputs *inputs, Error *err)
{
    if (!inputs_read_options(invocation, inputs, err))
        return false;
    const char *outfit = command_value(invocation, &option_outfit);
    if (file_count == 0 && !outfit && !inputs->request->archetype_name &&
        inputs->request->param_count == 0)
        return FAIL(err, ERROR_USAGE, "no outfit: give at least one FILE, or --archetype");
    for (size_t i = 0; i < file_count; i++) {
        const char *path = invocation->operands[i];
        if (tarball_recognises(path) && !outfit)
            return FAIL(err, ERROR_USAGE,
                        "%s: choose a folder with --outfit; `kiln outfits` lists them", path);
        if (tarball_recognises(path) && !add_archive(inputs, path, err))
            return false;
    }
    if (outfit && !wear_archived_outfit(inputs, outfit, err))
        return false;
    for (size_t i = 0; i < file_count; i++)
        if (!tarball_recognises(invocation->operands[i]) &&
            !add_path(inputs->request, invocation->operands[i], err))
            return false;
    inputs->character = command_character(invocation, err);
    return inputs->character != NULL;
}

Pipeline *inputs_resolve(const Invocation *invocation, const FieldOption *const *fields, Error *err)
{
    Inputs inputs;
    if (!inputs_read(invocation, invocation->operand_count, &inputs, err))
        return NULL;
    for (; *fields; fields++) {
        const Argument *given = option_find(&invocation->arguments, &(*fields)->option);
        if (given &&
            !fields_read_text(inputs.request, (*fields)->field,
                              bytes_of_string(given->value ? given->value : "true"), err)) {
            err->code = ERROR_USAGE;
            return NULL;
        }
    }
    return pipeline_resolve(inputs.request, inputs.character, &inputs.assets, err);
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
