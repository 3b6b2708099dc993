#include "image/codec.h"

/* JPEG 2000 takes the most: four bytes for a coefficient, and one for its pixel. */
size_t codec_decoding_cost(ImageShape shape, size_t file_size)
{
    return 5 * image_samples(shape) + 3 * file_size;
}

const char *codec_damage_text(ImageDamage damage)
{
    return damage == DAMAGE_CUT_SHORT ? "the JPEG 2000 file is cut short"
                                      : "the end of the JPEG 2000 file is damaged";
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
