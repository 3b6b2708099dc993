#include "image/image_file.h"

#include "image/jpeg2000/decoder/decoder.h"
#include "image/jpeg2000/jpeg2000.h"
#include "image/png.h"
#include "image/tga.h"

/* TGA has no signature, so it comes last. */
static const Codec *const codecs[] = {&jpeg2000_j2c_codec, &jpeg2000_jp2_codec, &png_codec,
                                      &tga_codec};

const Codec *image_file_codec(Bytes file)
{
    for (size_t i = 0; i < COUNT_OF(codecs); i++)
        if (codecs[i]->recognises(file))
            return codecs[i];
    return NULL;
}

bool image_file_probe(Bytes file, bool whole, ImageFacts *facts, Error *err)
{
    *facts = (ImageFacts){0};
    const Codec *codec = image_file_codec(file);
    if (!codec)
        return FAIL(err, ERROR_INVALID, "%s",
                    file.size ? "not a JPEG 2000, PNG or TGA image" : "the file is empty");
    return codec->probe(file, whole, facts, err);
}

/* The codecs trust a file that has passed, so this does not take anybody's word for it. */
Image *image_file_decode_less(Bytes file, Shortcuts shortcuts, Pool *pool, Error *err)
{
    ImageFacts facts;
    if (!image_file_probe(file, true, &facts, err))
        return NULL;
    shortcuts.discard = MIN(shortcuts.discard, facts.levels);
    return image_file_codec(file)->decode(file, shortcuts, pool, err);
}

Image *image_file_decode(Bytes file, Error *err)
{
    return image_file_decode_less(file, (Shortcuts){0}, NULL, err);
}

/* Whatever its format, a sample costs about as much as two of its planes. */
enum { PLANES_FOR_A_SAMPLE = 2 };

uint64_t image_file_most_work(const ImageFacts *facts)
{
    uint64_t planes = facts->reader == READER_EXACT ? 0 : DECODER_MOST_PLANES;
    return (PLANES_FOR_A_SAMPLE + planes) * image_samples(facts->shape);
}

uint64_t image_file_work(Bytes file, const ImageFacts *facts)
{
    if (facts->reader != READER_KILN)
        return image_file_most_work(facts);
    Header header;
    Error ignored = {0};
    uint64_t coded = header_read(file, &header, &ignored) ? decoder_work(&header) : 0;
    error_clear(&ignored);
    return PLANES_FOR_A_SAMPLE * image_samples(facts->shape) + coded;
}
