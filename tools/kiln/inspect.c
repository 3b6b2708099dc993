/* kiln inspect and kiln outfits. */
#include "api/inspect/inspect.h"

#include "core/base/file.h"
#include "tools/kiln/command.h"

static const Option option_message = {
    "message", "NAME",
    "Read FILE as the bare body of the UDP message with this name, such as AgentSetAppearance. By "
    "default it must be a whole packet.",
    0};

static bool run_outfits(const Invocation *invocation, Error *err)
{
    const Iar *iar = iar_open(invocation->arena, invocation->operands[0], err);
    if (!iar)
        return false;
    return command_print(inspect_archive(iar), err);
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
    const Character *character = file ? command_character(invocation, NULL, err) : NULL;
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
