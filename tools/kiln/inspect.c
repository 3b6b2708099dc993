/* kiln inspect and kiln character info. */
#include "bake/report/inspect.h"

#include "bake/report/catalogue.h"
#include "core/base/file.h"
#include "core/format/json.h"
#include "tools/kiln/command.h"

static const Option option_message = {"message", "NAME", "FILE is the bare body of this message",
                                      0};

static bool run_inspect(const Invocation *invocation, Error *err)
{
    const char *path = invocation->operands[0];
    const Blob *file = shared_give(invocation->arena, file_read(path, err));
    const Character *character = file ? command_character(invocation, err) : NULL;
    if (!character)
        return false;
    const char *message = command_value(invocation, &option_message);
    json_t *report = message
                         ? inspect_message(invocation->arena, character, message, file->bytes, err)
                         : inspect(invocation->arena, character, file->bytes, err);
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
