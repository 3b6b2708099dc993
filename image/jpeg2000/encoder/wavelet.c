/*
 * In place, and in one pass over each level. A row is split into its low and high halves as it is
 * first touched, and the lifting downwards follows a few rows behind, while they are in the cache.
 * Rows stay interleaved, so a level's even rows, left half, are the next level's input.
 */
#include "image/jpeg2000/encoder/wavelet.h"

#include <string.h>

#include "image/jpeg2000/encoder/fixed_wavelet.h"

enum {
    ROW_PADDING = 16
}; /* floats; keeps the rows of a code block out of each other's cache sets */

/* The squared norms of the synthesis filters in one dimension, low and high, by level. */
static const float energies[2][MOST_LEVELS] = {
    {1.96591F, 4.12241F, 8.41674F, 16.93557F, 33.92493F, 67.87717F, 135.76805F, 271.54296F,
     543.08936F, 1086.18043F},
    {0.52022F, 0.96722F, 2.07926F, 4.30048F, 8.68672F, 17.41885F, 34.86078F, 69.73317F, 139.47215F,
     278.94721F},
};

/* The even steps change odd samples from their neighbours, and the odd steps even samples. */
static void transform_row(float *row, size_t size, float *scratch, const FloatKernels *kernels)
{
    size_t half = size / 2;
    float *even = scratch;
    float *odd = scratch + half + ROW_PADDING;
    kernels->split(even, odd, row, half);
    for (int step = 0; step < LIFT_COUNT; step += 2) {
        even[half] = even[half - 1];
        kernels->lift(odd, even, even + 1, lift_factors[step], half);
        odd[-1] = odd[0];
        kernels->lift(even, odd - 1, odd, lift_factors[step + 1], half);
    }
    memcpy(row, even, half * sizeof *row);
    memcpy(row + half, odd, half * sizeof *row);
}

typedef struct {
    float *rows;
    size_t pitch;
    int size;
    const WaveletSource *source; /* for the finest level, whose rows have yet to be filled */
    Band *bands;                 /* by orientation, from BAND_HL on */
} Level;

static float *row_at(const Level *level, int y)
{
    int mirrored = y < 0 ? -y : MIN(y, 2 * (level->size - 1) - y);
    return level->rows + (size_t)mirrored * level->pitch;
}

/* While the finished row is in the cache. Most blocks of the finer levels then need no reading. */
static void note_peaks(const Level *level, int y, const FloatKernels *kernels)
{
    for (Orientation orientation = y % 2 ? BAND_LH : BAND_HL;
         orientation <= (y % 2 ? BAND_HH : BAND_HL); orientation++) {
        const Band *band = &level->bands[orientation];
        int across = band_blocks_across(band);
        kernels->peak(band->peaks + y / 2 / BLOCK_SIZE * across,
                      band->floats + (size_t)(y / 2) * band->pitch, (size_t)band_block_size(band),
                      (size_t)across);
    }
}

static void transform_level(const Level *level, float *scratch, const FloatKernels *kernels)
{
    size_t size = (size_t)level->size;
    const WaveletSource *source = level->source;
    for (int y = 0; y < level->size + LIFT_COUNT; y++) {
        if (y < level->size) {
            size_t at = (size_t)y * size;
            if (source)
                kernels->mix(row_at(level, y),
                             (const uint8_t *[]){source->planes[0] + at, source->planes[1] + at,
                                                 source->planes[2] + at},
                             source->weights, size);
            transform_row(row_at(level, y), size, scratch, kernels);
        }
        for (int step = 0; y % 2 == 0 && step < LIFT_COUNT; step++) {
            int target = y - 1 - step;
            if (target >= 0 && target < level->size)
                kernels->lift(row_at(level, target), row_at(level, target - 1),
                              row_at(level, target + 1), lift_factors[step], size);
        }
        if (y >= LIFT_COUNT)
            note_peaks(level, y - LIFT_COUNT, kernels);
    }
}

/* Everything about a band but where its coefficients are. */
static void describe(Component *component, int size, int level, Orientation orientation)
{
    int across = orientation & BAND_HL ? 1 : 0;
    int down = orientation & BAND_LH ? 1 : 0;
    float scale = (across ? LIFT_GAIN : 1 / LIFT_GAIN) * (down ? LIFT_GAIN : 1 / LIFT_GAIN);
    for (int finer = 0; finer < level; finer++)
        scale /= LIFT_GAIN * LIFT_GAIN;
    component_level(component, level)[orientation] = (Band){
        .orientation = orientation,
        .size = size >> (level + 1),
        .scale = scale,
        .weight = energies[across][level] * energies[down][level] * scale * scale,
    };
}

static void describe_bands(Component *component, const WaveletSource *source)
{
    component->levels = source->levels;
    describe(component, source->size, source->levels - 1, BAND_LL);
    for (int level = 0; level < source->levels; level++)
        for (Orientation orientation = BAND_HL; orientation <= BAND_HH; orientation++)
            describe(component, source->size, level, orientation);
}

/* Returns the component's one allocation, after giving the bands their peaks from its end. */
static void *allocate(Component *component, size_t bytes)
{
    size_t block_count = 0;
    for (int b = 1; b < component_band_count(component); b++)
        block_count += (size_t)band_block_count(&component->bands[b]);
    component->memory = memory_raw(CACHE_LINE + bytes + block_count * sizeof(float));
    uint8_t *start = memory_align(component->memory);

    float *peaks = memset(start + bytes, 0, block_count * sizeof(float));
    for (int b = 1; b < component_band_count(component); b++) {
        component->bands[b].peaks = peaks;
        peaks += band_block_count(&component->bands[b]);
    }
    return start;
}

void wavelet_transform(Component *component, WaveletSource source, const EncoderKernels *kernels)
{
    int first = source.is_fixed ? FIXED_LEVELS : 0;
    int size = source.size >> first;
    Level level = {.pitch = (size_t)size + ROW_PADDING, .size = size};
    size_t float_count = level.pitch * ((size_t)size + 1);
    size_t fixed_count = source.is_fixed ? fixed_wavelet_sample_count(source.size) : 0;

    describe_bands(component, &source);
    float *scratch =
        allocate(component, float_count * sizeof(float) + fixed_count * sizeof(int16_t));
    level.rows = scratch + level.pitch;
    if (source.is_fixed)
        fixed_wavelet_transform(component, &source, (int16_t *)(scratch + float_count),
                                (FloatRows){level.rows, level.pitch}, kernels->fixed);
    else
        level.source = &source;

    for (int n = first; n < source.levels; n++) {
        level.bands = component_level(component, n);
        for (Orientation orientation = BAND_HL; orientation <= BAND_HH; orientation++) {
            Band *band = &level.bands[orientation];
            band->floats = row_at(&level, orientation & BAND_LH ? 1 : 0) +
                           (orientation & BAND_HL ? band->size : 0);
            band->pitch = 2 * level.pitch;
        }
        transform_level(&level, scratch, kernels->floats);
        level = (Level){level.rows, 2 * level.pitch, level.size / 2, NULL};
    }
    component->bands[0].floats = level.rows;
    component->bands[0].pitch = level.pitch;
}

void wavelet_of_constant(Component *component, WaveletSource source, const EncoderKernels *kernels)
{
    describe_bands(component, &source);

    /* With a pitch of 0, one row serves for all. */
    Band *lowest = &component->bands[0];
    float *row = memory_new((size_t)lowest->size, sizeof(float));
    kernels->floats->mix(row, source.planes, source.weights, (size_t)lowest->size);
    for (int x = 0; x < lowest->size; x++)
        row[x] /= lowest->scale;
    lowest->floats = component->memory = row;
}
