#include "bake/compose/stretch.h"

#include <string.h>

/* A frame pixel lies between source pixels `first` and `first + 1`, weight / 256 of the way. */
typedef struct {
    int first;
    uint8_t weight;
} Position;

static Position position_of(int pixel, int source_size, int frame_size)
{
    int64_t centre = (2 * (int64_t)pixel + 1) * source_size * 128 / frame_size - 128;
    centre = CLAMP(centre, 0, (source_size - 1) * (int64_t)256);
    return (Position){(int)(centre >> 8), (uint8_t)centre};
}

static int halved(int size)
{
    return (size + 1) / 2;
}

static Taps make_taps(Arena *arena, int width, int frame_size)
{
    size_t count = (size_t)frame_size;
    Taps taps = {
        .bases = arena_alloc(arena, count / TAP_GROUP, sizeof *taps.bases),
        .offsets = arena_alloc(arena, count, 2),
        .weights = arena_alloc(arena, count, 2),
    };
    for (size_t x = 0; x < count; x++) {
        Position at = position_of((int)x, width, frame_size);
        if (x % TAP_GROUP == 0)
            taps.bases[x / TAP_GROUP] = (uint32_t)at.first;
        uint8_t offset = (uint8_t)((uint32_t)at.first - taps.bases[x / TAP_GROUP]);
        /* A weight of 256 does not fit in a byte, so it is the same pixel twice by 128. */
        taps.offsets[2 * x] = offset;
        taps.offsets[2 * x + 1] = (uint8_t)(offset + (at.weight > 0));
        taps.weights[2 * x + 1] = at.weight ? at.weight : 128;
        taps.weights[2 * x] = (uint8_t)(256 - taps.weights[2 * x + 1]);
    }
    return taps;
}

const Stretch *stretch_new(Arena *arena, ImageShape source, int frame_size)
{
    Stretch *stretch = ARENA_NEW(arena, Stretch);
    *stretch = (Stretch){
        .source = source, .width = source.width, .height = source.height, .frame_size = frame_size};
    for (; MAX(stretch->width, stretch->height) > frame_size; stretch->halvings++) {
        stretch->width = halved(stretch->width);
        stretch->height = halved(stretch->height);
    }
    if (stretch->width < frame_size)
        stretch->taps = make_taps(arena, stretch->width, frame_size);
    return stretch;
}

void strip_free(Strip *strip)
{
    buffer_free(&strip->narrow);
    buffer_free(&strip->wide);
}

/* The rows of an image that a strip needs, with no gaps between them. */
typedef struct {
    const uint8_t *pixels;
    size_t width, rows;
} Band;

/* `out` may be the band's own memory. An odd last row or column is averaged with itself. */
static Band halve_band(const Kernels *kernels, Band band, uint8_t *out)
{
    Band half = {out, (band.width + 1) / 2, (band.rows + 1) / 2};
    for (size_t y = 0; y < half.rows; y++, out += half.width) {
        const uint8_t *above = band.pixels + 2 * y * band.width;
        const uint8_t *below = 2 * y + 1 < band.rows ? above + band.width : above;
        uint8_t edge = (uint8_t)((above[band.width - 1] + below[band.width - 1] + 1) / 2);
        if (band.width > 1)
            kernels->halve(out, above, below, band.width / 2);
        if (band.width % 2)
            out[half.width - 1] = edge;
    }
    return half;
}

static Band widen_band(const Stretch *stretch, const Kernels *kernels, Band band, uint8_t *out)
{
    Band wide = {out, (size_t)stretch->frame_size, band.rows};
    for (size_t y = 0; y < band.rows; y++)
        kernels->widen(out + y * wide.width, band.pixels + y * band.width, &stretch->taps,
                       wide.width);
    return wide;
}

static void heighten_band(const Stretch *stretch, const Strip *strip, Band band, int band_top,
                          uint8_t *out)
{
    for (int y = strip->top; y < strip->top + strip->rows; y++, out += band.width) {
        Position at = position_of(y, stretch->height, stretch->frame_size);
        const uint8_t *above = band.pixels + (size_t)(at.first - band_top) * band.width;
        if (at.weight)
            strip->kernels->mix(out, above, above + band.width, at.weight, band.width);
        else
            memcpy(out, above, band.width);
    }
}

Samples stretch_sample(const Stretch *stretch, Strip *strip, const uint8_t *plane,
                       const uint8_t *ramp, uint8_t *out)
{
    const Kernels *kernels = strip->kernels;
    int top = position_of(strip->top, stretch->height, stretch->frame_size).first;
    Position last = position_of(strip->top + strip->rows - 1, stretch->height, stretch->frame_size);
    int source_top = top << stretch->halvings;
    int source_end =
        MIN((last.first + 1 + (last.weight > 0)) << stretch->halvings, stretch->source.height);
    size_t width = (size_t)stretch->source.width;
    Band band = {plane + (size_t)source_top * width, width, (size_t)(source_end - source_top)};
    size_t size = band.width * band.rows;

    Range range = kernels->range(band.pixels, size);
    if (ramp)
        range = (Range){ramp[range.low], ramp[range.high]};
    if (range.low == range.high)
        return (Samples){.value = range.low};

    const uint8_t *untouched = band.pixels;
    uint8_t *narrow = buffer_reserve(&strip->narrow, size + IMAGE_SLACK);
    if (ramp) {
        kernels->look_up(narrow, band.pixels, ramp, size);
        band.pixels = narrow;
    }
    for (int i = 0; i < stretch->halvings; i++)
        band = halve_band(kernels, band, narrow);
    if (stretch->width < stretch->frame_size)
        band = widen_band(stretch, kernels, band,
                          buffer_reserve(&strip->wide, band.rows * (size_t)stretch->frame_size));
    if (band.pixels == untouched && stretch->height == stretch->frame_size)
        return (Samples){.pixels = untouched};
    heighten_band(stretch, strip, band, top, out);
    return (Samples){.pixels = out};
}
