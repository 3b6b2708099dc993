/* kiln convert: the first input's content says what kind of thing it is, and OUT's name the format.
 */
#include "tools/kiln/convert.h"

#include "bake/request/filetype.h"
#include "core/base/file.h"
#include "tools/kiln/inputs.h"

static bool run(const Invocation *invocation, Error *err)
{
    Conversion conversion = {
        .invocation = invocation,
        .arena = invocation->arena,
        .in = invocation->operands[0],
        .out = invocation->operands[invocation->operand_count - 1],
    };
    if (invocation->operand_count > 2 || file_is_folder(conversion.in) ||
        iar_recognises(conversion.in))
        return convert_outfit(&conversion, err);

    const Blob *file = shared_give(invocation->arena, file_read(conversion.in, err));
    if (!file)
        return false;
    conversion.content = file->bytes;
    if (filetype_of(file->bytes) == FILETYPE_IMAGE)
        return convert_image(&conversion, err);
    return convert_outfit(&conversion, err);
}

const Command command_convert = {
    "convert",
    "IN... OUT",
    2,
    ANY_NUMBER,
    "Convert between wearables and archetypes, or between images",
    (const Option *const[]){&option_character, &option_archetype, &option_outfit, NULL},
    run,
};
