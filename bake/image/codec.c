#include "bake/image/codec.h"

#include "bake/decode/decoder.h"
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

bool codec_probe(Bytes file, bool whole, ImageFacts *facts, Error *err)
{
    *facts = (ImageFacts){0};
    const Codec *codec = codec_for(file);
    if (!codec)
        return FAIL(err, ERROR_INVALID, "%s",
                    file.size ? "not a JPEG 2000, PNG or TGA image" : "the file is empty");
    return codec->probe(file, whole, facts, err);
}

Image *codec_decode_less(Bytes file, Shortcuts shortcuts, Pool *pool, Error *err)
{
    ImageFacts facts;
    if (!codec_probe(file, true, &facts, err))
        return NULL;
    shortcuts.discard = MIN(shortcuts.discard, facts.levels);
    return codec_for(file)->decode(file, shortcuts, pool, err);
}

Image *codec_decode(Bytes file, Error *err)
{
    return codec_decode_less(file, (Shortcuts){0}, NULL, err);
}

/* JPEG 2000 takes the most: four bytes for a coefficient, and one for its pixel. */
size_t codec_decoding_cost(ImageShape shape, size_t file_size)
{
    return 5 * image_samples(shape) + 3 * file_size;
}

/* Whatever its format, a sample costs about as much as two of its planes. */
enum { PLANES_FOR_A_SAMPLE = 2 };

uint64_t codec_most_work(const ImageFacts *facts)
{
    uint64_t planes = facts->reader == READER_EXACT ? 0 : DECODER_MOST_PLANES;
    return (PLANES_FOR_A_SAMPLE + planes) * image_samples(facts->shape);
}

uint64_t codec_work(Bytes file, const ImageFacts *facts)
{
    if (facts->reader != READER_KILN)
        return codec_most_work(facts);
    Header header;
    Error ignored = {0};
    uint64_t coded = header_read(file, &header, &ignored) ? decoder_work(&header) : 0;
    error_clear(&ignored);
    return PLANES_FOR_A_SAMPLE * image_samples(facts->shape) + coded;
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
