/*
 * kiln convert: the first input's content says what kind of thing it is, and OUT's name the format.
 */
#include "tools/kiln/convert.h"

#include "bake/asset/filetype.h"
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
        tarball_recognises(conversion.in))
        return convert_outfit(&conversion, err);

    const Blob *file = shared_give(invocation->arena, file_read(conversion.in, err));
    if (!file)
        return false;
    conversion.content = file->bytes;
    Filetype type = filetype_of(file->bytes);
    if (type == FILETYPE_IMAGE)
        return convert_image(&conversion, err);
    if (type == FILETYPE_MESH || type == FILETYPE_LLM)
        return convert_mesh(&conversion, err);
    if (type == FILETYPE_OBJECT)
        return convert_object(&conversion, err);
    if (filetype_is_pose(type))
        return convert_animation(&conversion, err);
    return convert_outfit(&conversion, err);
}

const Command command_convert = {
    "convert",
    "IN... OUT",
    2,
    ANY_NUMBER,
    "Convert outfits, images, meshes, objects or animations",
    (const Option *const[]){&option_character, &option_assets, &option_damaged, &option_archetype,
                            &option_outfit, &option_convert_lod, NULL},
    run,
    "The suffix of OUT chooses the format. Outfits convert to .xml, .bodypart,\n"
    ".clothing or a folder, images to .png, .tga or .j2c, meshes and objects to .glb,\n"
    "and animations to .anim, .bvh or .glb.\n",
};
