/* kiln inspect, kiln outfits and kiln character info. */
#include "api/inspect/inspect.h"

#include "api/document/catalogue.h"
#include "api/document/document.h"
#include "bake/asset/iar.h"
#include "core/base/file.h"
#include "core/format/json.h"
#include "tools/kiln/command.h"

static const Option option_message = {"message", "NAME", "FILE is the bare body of this message",
                                      0};

static json_t *describe_outfit(const IarOutfit *outfit)
{
    json_t *wearables = json_array();
    for (const InventoryItem *item = outfit->worn.items;
         item != END_OF(outfit->worn.items, outfit->worn.count); item++)
        json_array_append_new(wearables, json_pack("{so ss so}", "name", json_text(item->name),
                                                   "type", wearable_type_name(item->type),
                                                   "asset_id", json_uuid(item->asset_id)));
    json_t *attachments = json_array();
    for (size_t i = 0; i < outfit->attachments.count; i++) {
        const InventoryItem *item = &outfit->attachments.items[i];
        json_array_append_new(attachments, json_pack("{so so}", "name", json_text(item->name),
                                                     "asset_id", json_uuid(item->asset_id)));
    }
    return json_pack("{so so so so so so}", "name", json_text(outfit->name), "id",
                     json_uuid(outfit->id), "path", json_text(outfit->path), "wearables", wearables,
                     "attachments", attachments, "warnings", document_warnings(&outfit->warnings));
}

static bool run_outfits(const Invocation *invocation, Error *err)
{
    const Iar *iar = iar_open(invocation->arena, invocation->operands[0], err);
    if (!iar)
        return false;
    json_t *outfits = json_array();
    for (size_t i = 0; i < iar->outfit_count; i++)
        json_array_append_new(outfits, describe_outfit(&iar->outfits[i]));
    return command_print(json_pack("{ss so so}", "format", "iar", "outfits", outfits, "warnings",
                                   document_warnings(&iar->warnings)),
                         err);
}

const Command command_outfits = {
    "outfits",
    "FILE.iar",
    1,
    1,
    "List the outfits in an inventory archive",
    (const Option *const[]){NULL},
    run_outfits,
};

static bool run_inspect(const Invocation *invocation, Error *err)
{
    const char *path = invocation->operands[0];
    if (tarball_recognises(path))
        return run_outfits(invocation, err);
    const Blob *file = shared_give(invocation->arena, file_read(path, err));
    const Character *character = file ? command_character(invocation, err) : NULL;
    if (!character)
        return false;
    json_t *report = inspect(invocation->arena, character,
                             command_value(invocation, &option_message), file->bytes, err);
    return report ? command_print(report, err) : FAIL_IN(err, "%s", path);
}

const Command command_inspect = {
    "inspect",
    "FILE",
    1,
    1,
    "Explain any supported file, as JSON",
    (const Option *const[]){&option_character, &option_message, NULL},
    run_inspect,
};

static bool run_character_info(const Invocation *invocation, Error *err)
{
    const Character *character = command_character(invocation, err);
    if (!character)
        return false;
    command_warn(&character->warnings);
    json_t *report = json_pack("{so}", "folder", json_text(character->folder));
    json_object_update_new(report, catalogue_character(character));
    return command_print(report, err);
}

const Command command_character_info = {
    "character info",
    "",
    0,
    0,
    "Show the character in use: its folder, slots and sliders",
    (const Option *const[]){&option_character, NULL},
    run_character_info,
};
