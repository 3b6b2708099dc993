/* kiln example: writes out the files that the manual's examples use. */
#include "bake/asset/example.h"

#include "core/base/file.h"
#include "tools/kiln/command.h"

/* A file that the user has changed stays as it is. */
static bool copy(Arena *arena, const char *folder, ExampleFile example, Error *err)
{
    const char *path = arena_printf(arena, "%s/%s", folder, example.name);
    if (!file_exists(path))
        return file_write(path, example.file->bytes, err);
    const Blob *present = shared_give(arena, file_read(path, err));
    if (present && !digest_equal(present->digest, example.file->digest))
        command_say("warning: %s is there already with other content, and is left alone", path);
    return present != NULL;
}

static bool run(const Invocation *invocation, Error *err)
{
    Arena *arena = invocation->arena;
    const char *folder = invocation->operand_count > 0 ? invocation->operands[0] : ".";
    const char *outfit = arena_printf(arena, "%s/example", folder);
    Example example;
    if (!example_read(arena, &example, err))
        return false;
    if (!file_make_folder(outfit, err))
        return false;
    for (size_t i = 0; i < example.count; i++) {
        if (!copy(arena, outfit, example.wearables[i], err))
            return false;
    }
    if (!copy(arena, folder, example.pose, err))
        return false;
    command_say("the outfit is in %s, and the pose is %s/%s", outfit, folder, example.pose.name);
    return true;
}

const Command command_example = {
    "example",
    "[DIR]",
    0,
    1,
    "Write an example outfit and a pose, by default into this folder",
    (const Option *const[]){NULL},
    run,
};
