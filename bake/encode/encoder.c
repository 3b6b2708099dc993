#include "bake/encode/encoder.h"

#include <openjpeg.h>

#include "bake/encode/openjpeg.h"

void encoder_describe(Buffer *out, EncoderSettings settings)
{
    buffer_printf(out, "openjpeg %s %s", opj_version(), settings.lossless ? "lossless" : "8:1");
}

bool encoder_encode(Buffer *out, const Image *bake, EncoderSettings settings, Pool *pool,
                    Error *err)
{
    (void)pool;
    static const float ratios[] = {8};
    return openjpeg_encode(out, bake, (OpenjpegSettings){settings.lossless, ratios, 1}, err);
}
