/*
 * A JPEG 2000 Part 1 encoder for one kind of stream. A general encoder codes every bit plane and
 * then throws most of them away. This one works out its step sizes first, and keeps all that it
 * codes.
 */
#include "image/jpeg2000/encoder/encoder.h"

#include <string.h>

#include "core/format/number.h"
#include "image/jpeg2000/encoder/block_coder.h"
#include "image/jpeg2000/encoder/fixed_wavelet.h"
#include "image/jpeg2000/encoder/markers.h"
#include "image/jpeg2000/encoder/progression.h"
#include "image/jpeg2000/encoder/quantiser.h"
#include "image/jpeg2000/encoder/wavelet.h"
#include "image/jpeg2000/openjpeg/openjpeg_encoder.h"
#include "image/jpeg2000/profile.h"

/* Raise it with any change to the bytes: ids are cut from it, and must never stand for two files.
 */
enum { ENCODER_VERSION = 3 };

/* The side of the LL band. Five of them fit whole into a viewer's first request. */
enum { LOWEST_BAND_SIZE = 4 };

bool encoder_parse_quality(const char *text, EncoderSettings *settings, Error *err)
{
    settings->quality = ENCODER_LOSSLESS;
    if (strcmp(text, "lossless") == 0)
        return true;
    if (!number_parse_int(text, ENCODER_LEAST_QUALITY, ENCODER_MOST_QUALITY, &settings->quality,
                          err))
        return FAIL(err, ERROR_INVALID, "\"%.40s\" is neither lossless nor %d to %d decibels", text,
                    ENCODER_LEAST_QUALITY, ENCODER_MOST_QUALITY);
    return true;
}

void encoder_describe(Buffer *out, EncoderSettings settings)
{
    if (settings.quality == ENCODER_LOSSLESS)
        buffer_printf(out, "kiln %d with openjpeg %s lossless", ENCODER_VERSION,
                      openjpeg_version());
    else
        buffer_printf(out, "kiln %d at %d dB", ENCODER_VERSION, settings.quality);
}

typedef struct {
    const Image *image;
    int quality;
    const EncoderKernels *kernels;
    Tile tile;
    bool constant[IMAGE_RGBAM];
} Encoding;

/* The colour transform would mix a constant plane with others, and it could not come back exact. */
static void survey(Encoding *encoding)
{
    bool *constant = encoding->constant;
    for (int c = 0; c < IMAGE_RGBAM; c++) {
        Bytes plane = {encoding->image->planes[c], image_area(encoding->image->shape)};
        constant[c] = bytes_all_equal(plane, plane.data[0]);
    }
    encoding->tile.colour_transform =
        constant[PLANE_RED] == constant[PLANE_GREEN] && constant[PLANE_RED] == constant[PLANE_BLUE];
}

static void transform(void *context, size_t c)
{
    static const float luma_and_chroma[IMAGE_RGB][IMAGE_RGB + 1] = {
        {0.299F, 0.587F, 0.114F, -128},
        {-0.168736F, -0.331264F, 0.5F, 0},
        {0.5F, -0.418688F, -0.081312F, 0}};
    static const float unmixed[IMAGE_RGB + 1] = {1, 0, 0, -128};
    Encoding *encoding = context;
    bool mixed = encoding->tile.colour_transform && c < IMAGE_RGB;
    WaveletSource source = {.size = encoding->tile.size,
                            .levels = encoding->tile.levels,
                            .weights = mixed ? luma_and_chroma[c] : unmixed};
    source.is_fixed = source.size >= FIXED_LEAST_SIZE && encoding->quality <= FIXED_MOST_QUALITY;
    for (size_t i = 0; i < IMAGE_RGB; i++)
        source.planes[i] = encoding->image->planes[mixed ? i : c];
    (encoding->constant[c] ? wavelet_of_constant : wavelet_transform)(&encoding->tile.components[c],
                                                                      source, encoding->kernels);
}

static void choose_steps(void *context, size_t c)
{
    Encoding *encoding = context;
    bool mixed = encoding->tile.colour_transform && c < IMAGE_RGB;
    QuantiserGoal goal = {.quality = encoding->quality, .mixed = mixed, .colour = c < IMAGE_RGB};
    if (!mixed || c == 0)
        quantiser_choose(&encoding->tile.components[c], goal, encoding->kernels);
}

static bool code_blocks(Encoding *encoding, Arena *arena, Pool *pool)
{
    if (!pool_for(pool, IMAGE_RGBAM, transform, encoding))
        return false;
    if (!pool_for(pool, IMAGE_RGBAM, choose_steps, encoding))
        return false;
    return block_coder_tile(&encoding->tile, arena, encoding->kernels, pool);
}

static bool encode(Encoding *encoding, Pool *pool, Buffer *out)
{
    Arena *arena = arena_new();
    survey(encoding);
    bool is_whole = code_blocks(encoding, arena, pool);
    if (is_whole) {
        progression_choose(&encoding->tile, encoding->kernels);
        markers_write_stream(out, &encoding->tile);
    }

    for (int c = 0; c < IMAGE_RGBAM; c++)
        free(encoding->tile.components[c].memory);
    arena_free(arena);
    return is_whole;
}

static int levels_for(int size)
{
    int levels = PROFILE_LEAST_LEVELS;
    while (size >> levels > LOWEST_BAND_SIZE)
        levels++;
    return levels;
}

bool encoder_encode(Buffer *out, const Image *image, EncoderSettings settings, CpuLevel cpu,
                    Pool *pool, Error *err)
{
    int size = image->shape.width;
    int levels = levels_for(size);
    if (settings.quality == ENCODER_LOSSLESS)
        return openjpeg_encode(out, image, (OpenjpegSettings){.lossless = true, .levels = levels},
                               err);
    Encoding encoding = {
        image, settings.quality, encoder_kernels_for(cpu), {.size = size, .levels = levels}};
    if (!encode(&encoding, pool, out))
        return pool_fail_late(err);
    return true;
}
