#include <string.h>

#include "core/base/file.h"
#include "image/image_file.h"
#include "image/jpeg2000/openjpeg/openjpeg_encoder.h"
#include "image/png.h"
#include "image/tga.h"
#include "tools/kiln/convert.h"
#include "tools/kiln/inputs.h"

typedef void Writer(Buffer *out, const Image *image);

static bool save(Writer *write, const char *path, Image image, Error *err)
{
    Buffer file = {0};
    write(&file, &image);
    return command_write(path, &file, err);
}

/* A bake's fifth channel goes into a second file. */
static bool save_picture(const Conversion *conversion, Writer *write, const Image *image,
                         Error *err)
{
    const char *out = conversion->out;
    if (!save(write, out, image_view(image, 0, MIN(image->shape.channels, IMAGE_RGBA)), err))
        return false;
    if (image->shape.channels < IMAGE_RGBAM)
        return true;
    const char *suffix = strrchr(out, '.');
    const char *mask =
        arena_printf(conversion->arena, "%.*s.mask%s", (int)(suffix - out), out, suffix);
    command_say("the fifth channel is in %s", mask);
    return save(write, mask, image_view(image, PLANE_MASK, IMAGE_GREY), err);
}

static bool check_damage(const Conversion *conversion, Error *err)
{
    Inputs inputs;
    if (!inputs_read_options(conversion->invocation, NULL, &inputs, err))
        return false;
    ImageFacts facts;
    TextureLimits limits = {IMAGE_SIDE_LIMIT, inputs.request->refuses_damaged};
    if (!image_file_probe(conversion->content, true, &facts, err))
        return FAIL_IN(err, "%s", conversion->in);
    if (!textures_allow(&facts, limits, err))
        return FAIL_IN(err, "%s", conversion->in);
    textures_warn_of_damage(&inputs.request->warnings, conversion->in, facts.damage);
    command_warn(&inputs.request->warnings);
    return true;
}

bool convert_image(const Conversion *conversion, Error *err)
{
    const char *out = conversion->out;
    bool png = file_has_suffix(out, ".png");
    bool tga = file_has_suffix(out, ".tga");
    if (!png && !tga && !file_has_suffix(out, ".j2c") && !file_has_suffix(out, ".j2k"))
        return FAIL(err, ERROR_USAGE, "%s: an image converts to .png, .tga or .j2c", out);
    const Image *image =
        shared_give(conversion->arena, image_file_decode(conversion->content, err));
    if (!image)
        return FAIL_IN(err, "%s", conversion->in);
    if (!check_damage(conversion, err))
        return false;
    if (png || tga)
        return save_picture(conversion, png ? png_write : tga_write, image, err);

    Buffer file = {0};
    bool ok = openjpeg_encode(&file, image, (OpenjpegSettings){.lossless = true}, err);
    if (ok)
        ok = command_write(out, &file, err);
    buffer_free(&file);
    return ok;
}
