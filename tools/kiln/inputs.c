#include "tools/kiln/inputs.h"

#include <string.h>

#include "api/request/request_archive.h"
#include "bake/asset/filetype.h"
#include "bake/asset/folder.h"
#include "core/base/file.h"
#include "core/format/json.h"
#include "core/format/number.h"

enum { MOST_THREADS = 256 };
#define TEXTURE_CACHE_BYTES (128 * MIB)
#define USUAL_HEAP_BYTES (48 * MIB)

const Option option_assets = {
    "assets", "DIR",
    "Look for textures and other assets in this folder, where each file is named by its id, or in "
    "this inventory archive. It can be repeated.",
    0};
const Option option_outfit = {
    "outfit", "NAME", "Wear this folder of an inventory archive. `kiln outfits` lists them.", 0};
const Option option_archetype = {"archetype", "NAME",
                                 "Wear this archetype under the files. It can be one of the "
                                 "character's, which `kiln character` lists, or of a FILE.",
                                 0};
const Option option_set = {"set", "ID=VALUE",
                           "Set the param with this id to a value in its own units, as in a "
                           "wearable's file. It can be repeated.",
                           0};
const Option option_slider = {
    "slider", "NAME=POSITION",
    "Move a slider by the name that a viewer shows, to a position from 0 to 100, as in Height=60. "
    "`kiln character` lists the names. It can be repeated.",
    0};
const Option option_attach = {
    "attach", "FILE[,KEY=VALUE]...",
    "Wear an object or a mesh. The keys are point, faces, position in metres, rotation in degrees "
    "and scale, and colons separate the items of a value. It can be repeated.",
    0};
const Option option_pose = {"pose", "FILE",
                            "Pose the figure with an animation, a BVH file or a Sims 3 clip. It "
                            "can be repeated, and each joint then follows the highest priority.",
                            0};
const Option option_resolution = {
    "resolution", "auto|N",
    "Make the bakes this many pixels a side, a power of two from 64 to 2048. The default, auto, "
    "follows the largest texture, and is at least 512.",
    0};
const Option option_skip_missing = {
    "skip-missing", NULL,
    "Go on without textures that cannot be had. By default they are an error.", 0};
const Option option_damaged = {"damaged-textures", "use|fail",
                               "With use, the default, a texture that is cut short gives what "
                               "picture it can. With fail it counts as missing.",
                               0};
const Option option_threads = {"threads", "N",
                               "Use this many worker threads. The default is one for each CPU.", 0};

static bool add_setting(Request *request, const Option *option, const char *setting, Error *err)
{
    char *key = arena_string(request->arena, setting);
    char *equals = strrchr(key, '=');
    if (!equals)
        return FAIL(err, ERROR_INVALID, "\"%.40s\" is not %s", setting, option->argument);
    *equals = '\0';
    float value;
    bool ok = number_parse_float(equals + 1, &value, err);
    if (ok)
        ok = option == &option_slider ? request_add_slider(request, key, value, err)
                                      : request_add_param(request, key, value, err);
    if (!ok)
        return FAIL_IN(err, "%.80s", setting);
    return true;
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

static bool apply_option(Inputs *inputs, Argument argument, FolderReading reading, Error *err)
{
    Request *request = inputs->request;
    const Option *option = argument.option;
    if (option == &option_assets)
        return tarball_recognises(argument.value)
                   ? add_archive(inputs, argument.value, err)
                   : folder_add_to(&inputs->assets, request->arena, argument.value, reading, err);
    if (option == &option_attach)
        return add_attachment(request, argument.value, err);
    if (option == &option_pose)
        return add_pose(request, argument.value, err);
    if (option == &option_set || option == &option_slider) {
        if (add_setting(request, option, argument.value, err))
            return true;
        return command_blame(option, err);
    }
    if (option == &option_resolution) {
        request_note_field(request, "resolution");
        if (request_set_resolution(request, argument.value, err))
            return true;
        return command_blame(option, err);
    }
    if (option == &option_damaged) {
        if (!fields_read_text(request, "damaged_textures", bytes_of_string(argument.value), err)) {
            err->code = ERROR_USAGE;
            return false;
        }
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
    bool is_archive = filetype_of(file->bytes) == FILETYPE_ARCHIVE;
    if (is_archive && !in_folder)
        return FAIL(err, ERROR_INVALID, "%s: an inventory archive must be a file, not a pipe",
                    path);
    if (!is_archive && (!in_folder || belongs_in_outfit(path, file)))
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

bool inputs_read_options(const Invocation *invocation, Pool *pool, Inputs *inputs, Error *err)
{
    FolderReading read_once = {cache_new(invocation->arena, 0), pool};
    *inputs = (Inputs){.request = request_new(invocation->arena)};
    for (size_t i = 0; i < invocation->arguments.count; i++)
        if (!apply_option(inputs, invocation->arguments.items[i], read_once, err))
            return false;
    folder_add_example(&inputs->assets, invocation->arena, read_once);
    return true;
}

static bool refuse_archive(const Iar *iar, const char *path, Error *err)
{
    if (iar->is_region)
        return FAIL(err, ERROR_USAGE, "%s is " IAR_REGION_ADVICE, path);
    return FAIL(err, ERROR_USAGE, "%s: choose a folder with --outfit; `kiln outfits` lists them",
                path);
}

bool inputs_read(const Invocation *invocation, size_t file_count, Pool *pool, Inputs *inputs,
                 Error *err)
{
    if (!inputs_read_options(invocation, pool, inputs, err))
        return false;
    const char *outfit = command_value(invocation, &option_outfit);
    if (file_count == 0 && !outfit && !inputs->request->archetype_name &&
        !request_moves_sliders(inputs->request))
        return FAIL(err, ERROR_USAGE, "no outfit: give at least one FILE, or --archetype");
    for (size_t i = 0; i < file_count; i++) {
        const char *path = invocation->operands[i];
        if (!tarball_recognises(path))
            continue;
        if (!add_archive(inputs, path, err))
            return false;
        if (!outfit)
            return refuse_archive(inputs->archives[inputs->archive_count - 1], path, err);
    }
    for (size_t i = 0; i < file_count; i++)
        if (!tarball_recognises(invocation->operands[i]) &&
            !add_path(inputs->request, invocation->operands[i], err))
            return false;
    if (outfit && !request_wear_archived(inputs->request, inputs->archives, inputs->archive_count,
                                         outfit, err))
        return false;
    inputs->character = command_character(invocation, pool, err);
    return inputs->character != NULL;
}

Pipeline *inputs_resolve(const Invocation *invocation, FieldsUse use, Pool *pool,
                         const FieldOption *const *fields, Error *err)
{
    Inputs inputs;
    if (!inputs_read(invocation, invocation->operand_count, pool, &inputs, err))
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
    fields_warn_of_unused(inputs.request, use);
    inputs.request->is_for_picture = use == USE_PORTRAIT || use == USE_EXPORT;
    return pipeline_resolve(inputs.request, inputs.character, &inputs.assets, err);
}

Baker *inputs_baker(const Invocation *invocation, EncoderSettings encoder, Error *err)
{
    int threads = 0;
    if (!command_int(invocation, &option_threads, 1, MOST_THREADS, &threads, err))
        return NULL;
    Baker *baker = baker_new(invocation->arena, (BakerSettings){
                                                    .workers = (size_t)threads,
                                                    .cache_bytes = TEXTURE_CACHE_BYTES,
                                                    .side_limit = IMAGE_SIDE_LIMIT,
                                                    .encoder = encoder,
                                                });
    /* The character is read next, on one CPU. */
    if (pool_size(baker->pool) > 1)
        memory_prepare(USUAL_HEAP_BYTES);
    return baker;
}
