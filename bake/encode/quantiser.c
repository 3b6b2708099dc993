/*
 * The 9/7 wavelet is nearly orthogonal, so the error in pixels can be read off the coefficients
 * without decoding anything. Steps are tried on a sample of rows, and the choice is then checked
 * on all of them. Only exact float operations are used, so every machine chooses alike.
 */
#include "bake/encode/quantiser.h"

#include <math.h>

enum {
    CANDIDATE_COUNT = 48,
    SAMPLE_EVERY = 8,
    LARGEST_EXPONENT = 15, /* so that magnitudes fit beside their sign in 16 bits */
    MANTISSA_ONE = 1 << 11,
};

#define CANDIDATE_RATIO 0.95F
#define ONE_DECIBEL_LESS 0.794328235F

/* What is held back for the wavelet not being quite orthogonal, and for rounding to bytes. */
#define SAFETY 0.88F
#define ROUNDING_ERROR (1.0F / 12)
#define EDGE_WEIGHT 6.0

/* A regular pattern puts its error into one band, and in step, where it adds up to more. */
#define PATTERN_WEIGHT 0.6

/*
 * The coarsest step, as a multiple of the allowed error's root. A mostly flat picture would
 * otherwise spend its whole allowance on ringing at its few edges.
 */
#define COARSEST_STEP 10.0F

/* Fine enough that a constant comes back exact, through the colour transform too. */
#define CONSTANT_STEP 2.0F

/* `step` is for a band whose errors reach the pixels unchanged. */
static void set_step(Band *band, float step)
{
    int range_bits =
        8 + (band->orientation & BAND_HL ? 1 : 0) + (band->orientation & BAND_LH ? 1 : 0);
    int power;
    float fraction = frexpf(step / sqrtf(band->weight) * band->scale, &power);
    band->exponent = range_bits + 1 - power;
    band->mantissa = (int)((2 * fraction - 1) * MANTISSA_ONE);
    if (band->exponent > LARGEST_EXPONENT) {
        band->exponent = LARGEST_EXPONENT;
        band->mantissa = 0;
    }
    band->step =
        ldexpf(1 + (float)band->mantissa / MANTISSA_ONE, range_bits - band->exponent) / band->scale;
}

typedef struct {
    Component *components;
    int count;
    const EncoderKernels *kernels;
    float coarsest;
} Search;

static void set_steps(const Search *search, float step)
{
    for (int c = 0; c < search->count; c++)
        for (int b = 0; b < BAND_COUNT; b++)
            set_step(&search->components[c].bands[b], step);
}

static void add_band_error(const Search *search, int b, bool sampled, double errors[IMAGE_RGB])
{
    const Band *band = &search->components->bands[b];
    int every = sampled && band->size >= BLOCK_SIZE ? SAMPLE_EVERY : 1;
    Loss sums[IMAGE_RGB] = {0};
    for (int n = 0; n < band->size / every; n++) {
        /* Staggered, or a pattern that repeats every few rows would be seen always or never. */
        size_t at = (size_t)(n * every + n * 3 % every) * band->pitch;
        const float *rows[IMAGE_RGB];
        for (int c = 0; c < search->count; c++)
            rows[c] = search->components[c].bands[b].coefficients + at;
        if (search->count == IMAGE_RGB)
            search->kernels->colour_loss(sums, rows, 1 / band->step, (size_t)band->size);
        else
            search->kernels->loss(sums, band->coefficients + at, 1 / band->step,
                                  (size_t)band->size);
    }
    /*
     * Mirroring makes the coefficients at a band's edges count for more, which shows in small ones.
     */
    double weight = band->weight * (1 + EDGE_WEIGHT / band->size);
    for (int c = 0; c < IMAGE_RGB; c++)
        for (int lane = 0; lane < LOSS_LANES; lane++)
            errors[c] += (double)sums[c].lanes[lane] * every * band->step * band->step * weight;
}

/* Sets a candidate's steps, and returns the mean squared error of the worst channel. */
static double try_candidate(const Search *search, int candidate, bool sampled)
{
    float step = search->coarsest;
    while (candidate-- > 0)
        step *= CANDIDATE_RATIO;
    set_steps(search, step);

    double totals[IMAGE_RGB] = {0};
    double largest[IMAGE_RGB] = {0};
    for (int b = 0; b < BAND_COUNT; b++) {
        double errors[IMAGE_RGB] = {0};
        add_band_error(search, b, sampled, errors);
        for (int c = 0; c < IMAGE_RGB; c++) {
            totals[c] += errors[c];
            largest[c] = MAX(largest[c], errors[c]);
        }
    }
    double worst = 0;
    for (int c = 0; c < IMAGE_RGB; c++)
        worst = MAX(worst, totals[c] + PATTERN_WEIGHT * largest[c]);
    double size = 2.0 * search->components->bands[BAND_COUNT - 1].size;
    return worst / (size * size);
}

static float allowed_error(int quality)
{
    float error = 255.0F * 255.0F;
    while (quality-- > 0)
        error *= ONE_DECIBEL_LESS;
    return error * SAFETY - ROUNDING_ERROR;
}

void quantiser_choose(Component *first, bool colour, int quality, const EncoderKernels *kernels)
{
    float allowed = allowed_error(quality);
    Search search = {first, colour ? IMAGE_RGB : 1, kernels, COARSEST_STEP * sqrtf(allowed)};
    if (!first->bands[1].coefficients) {
        set_steps(&search, CONSTANT_STEP);
        return;
    }
    /* Masks and flat colours mostly pass at the coarsest step, so that is tried first. */
    int low = 0;
    for (int high = CANDIDATE_COUNT - 1, middle = 0; low < high; middle = (low + high) / 2) {
        if (try_candidate(&search, middle, true) <= allowed)
            high = middle;
        else
            low = middle + 1;
    }
    for (int stride = 1; try_candidate(&search, low, false) > allowed && low < CANDIDATE_COUNT;
         stride++)
        low += stride;
}
