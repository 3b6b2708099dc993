#include "bake/image/codec.h"

#include "bake/image/jpeg2000.h"
#include "bake/image/png.h"
#include "bake/image/tga.h"

/* TGA has no signature, so it comes last. */
static const Codec *const codecs[] = {&jpeg2000_j2c_codec, &jpeg2000_jp2_codec, &png_codec,
                                      &tga_codec};

const Codec *codec_for(Bytes file)
{
    for (size_t i = 0; i < COUNT_OF(codecs); i++)
        if (codecs[i]->recognises(file))
            return codecs[i];
    return NULL;
}

bool codec_probe(Bytes file, bool whole, ImageShape *shape, Error *err)
{
    const Codec *codec = codec_for(file);
    if (!codec)
        return FAIL(err, ERROR_INVALID, "%s",
                    file.size ? "not a JPEG 2000, PNG or TGA image" : "the file is empty");
    return codec->probe(file, whole, shape, err);
}

Image *codec_decode_less(Bytes file, Shortcuts shortcuts, Error *err)
{
    ImageShape shape;
    return codec_probe(file, true, &shape, err) ? codec_for(file)->decode(file, shortcuts, err)
                                                : NULL;
}

Image *codec_decode(Bytes file, Error *err)
{
    return codec_decode_less(file, (Shortcuts){0}, err);
}

const char *codec_damage(Bytes file)
{
    const Codec *codec = codec_for(file);
    return codec && codec->damage ? codec->damage(file) : NULL;
}

bool codec_set_shape(ImageShape *shape, uint32_t width, uint32_t height, int channels, Error *err)
{
    if (width == 0 || height == 0)
        return FAIL(err, ERROR_INVALID, "the image has no pixels");
    if (width > IMAGE_SIDE_LIMIT || height > IMAGE_SIDE_LIMIT)
        return FAIL(err, ERROR_TOO_LARGE, "%u x %u pixels is past the limit of %d a side",
                    (unsigned)width, (unsigned)height, IMAGE_SIDE_LIMIT);
    *shape = (ImageShape){(int)width, (int)height, channels};
    return true;
}

bool codec_cut_short(const char *format, Error *err)
{
    return FAIL(err, ERROR_INVALID, "the %s file is cut short", format);
}
