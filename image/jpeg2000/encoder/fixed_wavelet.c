/*
 * As in wavelet.c, a level is one pass in which the lifting downwards follows a few rows behind.
 * The mirrored rows above and below the picture are really there, so its edges are no special case.
 */
#include "image/jpeg2000/encoder/fixed_wavelet.h"

#include <string.h>

enum {
    ROW_PADDING = 32, /* keeps the rows of a code block out of each other's cache sets */
    /* The lifting starts so far above row 0 that each of its steps has true input by then. */
    FIRST_LIFTED = -2,
    ROWS_ABOVE = LIFTED_ROWS - 1 - FIRST_LIFTED,
    ROWS_BELOW = LIFT_COUNT - 1,
    PEAK_ROWS = 2,
};

typedef struct Level {
    int size;
    size_t pitch;
    int16_t *peaks; /* of each column, in the even and the odd rows of the current blocks */
    int16_t *rows;
    Band *bands;
    const WaveletSource *source; /* the input is this, or else the LL band of `finer` */
    const struct Level *finer;
} Level;

static size_t level_sample_count(int size)
{
    return (size_t)(size + ROW_PADDING) * (size_t)(PEAK_ROWS + ROWS_ABOVE + size + ROWS_BELOW);
}

size_t fixed_wavelet_sample_count(int size)
{
    return level_sample_count(size) + level_sample_count(size / 2);
}

static int16_t *row_at(const Level *level, int y)
{
    return level->rows + y * (ptrdiff_t)level->pitch;
}

/* The weights of red, green and blue add up to 1 or 0, so green's follows from the others. */
static FixedMix mix_of(const float weights[4])
{
    float scale = (float)FIXED_FIRST_SCALE / (1 << FIXED_MIX_SHIFT);
    bool is_difference = weights[3] == 0;
    return (FixedMix){.red = FIXED_FACTOR(weights[0] * scale),
                      .green = is_difference ? 0 : FIXED_FIRST_SCALE,
                      .blue = FIXED_FACTOR(weights[2] * scale)};
}

static void fill_row(const Level *level, int y, const FixedKernels *kernels)
{
    int from = y < 0 ? -y : MIN(y, 2 * (level->size - 1) - y);
    size_t half = (size_t)level->size / 2;
    const WaveletSource *source = level->source;
    if (level->finer) {
        kernels->rescale(row_at(level, y), row_at(level->finer, 2 * from), half);
    } else {
        size_t at = (size_t)from * (size_t)level->size;
        const uint8_t *planes[] = {source->planes[0] + at, source->planes[1] + at,
                                   source->planes[2] + at};
        kernels->mix(row_at(level, y), planes, mix_of(source->weights), half);
    }
    kernels->lift_across(row_at(level, y), half);
}

static void note_peaks(const Level *level, int block_row)
{
    for (Orientation orientation = BAND_HL; orientation <= BAND_HH; orientation++) {
        const Band *band = &level->bands[orientation];
        const int16_t *columns = level->peaks + (orientation & BAND_LH ? level->size : 0) +
                                 (orientation & BAND_HL ? band->size : 0);
        int across = band_blocks_across(band);
        for (int i = 0; i < across; i++, columns += BLOCK_SIZE) {
            int16_t peak = 0;
            for (int x = 0; x < BLOCK_SIZE; x++)
                peak = MAX(peak, columns[x]);
            band->peaks[block_row * across + i] = peak;
        }
    }
}

static void transform_level(const Level *level, const FixedKernels *kernels)
{
    size_t width = (size_t)level->size;
    for (int y = -ROWS_ABOVE; y < level->size + ROWS_BELOW; y++) {
        fill_row(level, y, kernels);
        if (y < FIRST_LIFTED || y % 2 != 0)
            continue;
        int band_row = (y - LIFT_COUNT) / 2; /* that is finished now */
        if (band_row < 0 || band_row % BLOCK_SIZE == 0)
            memset(level->peaks, 0, PEAK_ROWS * width * sizeof *level->peaks);
        kernels->lift_down(row_at(level, y + 1 - LIFTED_ROWS), level->pitch, level->peaks, width);
        if (band_row % BLOCK_SIZE == BLOCK_SIZE - 1)
            note_peaks(level, band_row / BLOCK_SIZE);
    }
}

/* Lays the level out in `memory`, and tells its bands where they are and what a sample is worth. */
static Level place_level(Band *bands, int16_t *memory, float scale)
{
    int size = 2 * bands[BAND_HL].size;
    size_t pitch = (size_t)size + ROW_PADDING;
    Level level = {size, pitch, memory, memory + (PEAK_ROWS + ROWS_ABOVE) * pitch, bands};
    for (Orientation orientation = BAND_HL; orientation <= BAND_HH; orientation++) {
        Band *band = &bands[orientation];
        band->fixed = row_at(&level, orientation & BAND_LH ? 1 : 0) +
                      (orientation & BAND_HL ? band->size : 0);
        band->pitch = 2 * pitch;
        band->scale /= scale;
        band->weight /= scale * scale;
    }
    return level;
}

void fixed_wavelet_transform(Component *component, const WaveletSource *source, int16_t *memory,
                             FloatRows next, const FixedKernels *kernels)
{
    Level first = place_level(component_level(component, 0), memory, FIXED_FIRST_SCALE);
    first.source = source;
    transform_level(&first, kernels);

    memory += level_sample_count(first.size);
    Level second = place_level(component_level(component, 1), memory, FIXED_SECOND_SCALE);
    second.finer = &first;
    transform_level(&second, kernels);

    int size = second.size / 2;
    for (int y = 0; y < size; y++)
        kernels->to_floats(next.rows + (size_t)y * next.pitch, row_at(&second, 2 * y),
                           1.0F / FIXED_SECOND_SCALE, (size_t)size);
}
