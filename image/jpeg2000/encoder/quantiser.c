/*
 * The 9/7 wavelet is nearly orthogonal, so the error in pixels can be read off the coefficients
 * without decoding anything. Steps are tried on a sample of rows, and the choice is then checked
 * on all of them. Only exact float operations are used, so every machine chooses alike.
 */
#include "image/jpeg2000/encoder/quantiser.h"

#include <math.h>

#include "image/jpeg2000/encoder/coefficients.h"

enum {
    CANDIDATE_COUNT = 48,
    SAMPLE_EVERY = 8,
    LARGEST_EXPONENT = 15, /* so that magnitudes fit beside their sign in 16 bits */
    /* Steps of 1/2 and 1/8 bring a constant back exact, the second through the colour transform. */
    CONSTANT_EXPONENT = 9,
    MIXED_CONSTANT_EXPONENT = 11,
    REDUCED_QUALITY = 40, /* in decibels, of the colours at half size and below, at any quality */
    MANTISSA_ONE = 1 << 11,
};

#define CANDIDATE_RATIO 0.95F

/* A candidate that narrowly misses on the sample gets the full check, and then a small correction.
 */
#define SAMPLE_LENIENCE 1.02F
#define LEAST_CORRECTION 0.985F

#define ONE_DECIBEL_LESS 0.794328235F

/* What is held back for the wavelet not being quite orthogonal, and for rounding to bytes. */
#define SAFETY 0.88F
#define ROUNDING_ERROR (1.0F / 12)
#define EDGE_WEIGHT 6.0

/* A regular pattern puts its error into one band, and in step, where it adds up to more. */
#define PATTERN_WEIGHT 0.6

/*
 * A pattern that is off by half a grey level is rounded to a whole one everywhere, which is 48.1
 * dB. For a quality above that, no band may have so much error.
 */
#define MOST_ERROR_IN_A_BAND 0.24F
enum { QUALITY_OF_ONE_LEVEL = 48 };

/*
 * The coarsest step, as a multiple of the allowed error's root. A mostly flat picture would
 * otherwise spend its whole allowance on ringing at its few edges.
 */
#define COARSEST_STEP 10.0F

/*
 * The LL band goes whole into a viewer's first request, so it gets a coarser step than its weight
 * asks for: this multiple of the allowed error's root, but too little to shift a flat area. A
 * still coarser one helps the hardest first requests, but makes every file about 3.6% larger.
 */
#define LOWEST_BAND_STEP 0.22F
#define LOWEST_BAND_MOST_STEP 0.5F

static int range_bits(const Band *band)
{
    return 8 + (band->orientation & BAND_HL ? 1 : 0) + (band->orientation & BAND_LH ? 1 : 0);
}

/*
 * The header has one step for a component, and the others follow from it (T.800, equation E-5).
 * They are within a few percent of the ideal ones, and leave a viewer's first request to the
 * picture.
 */
static void derive_steps(Component *component, int exponent, int mantissa)
{
    component->exponent = exponent;
    component->mantissa = mantissa;
    for (int b = 0; b < component_band_count(component); b++) {
        Band *band = &component->bands[b];
        band->exponent = exponent - MAX(b - 1, 0) / 3;
        band->step = ldexpf(1 + (float)mantissa / MANTISSA_ONE, range_bits(band) - band->exponent) /
                     band->scale;
    }
}

/* Doubles the band's step, at no cost in the header: to a decoder its blocks just end early. */
static void drop_plane(Band *band)
{
    band->exponent--;
    band->step *= 2;
}

typedef struct {
    Component *components;
    int count;
    const EncoderKernels *kernels;
    float coarsest;
    int band_count;     /* only the errors of so many bands count */
    float reduced_step; /* the coarsest for the bands that make up the reduced sizes */
    float lowest_step;  /* in grey levels: what the LL band's step is doubled up to */
    float band_weight;  /* one band's error alone counts at least so much */
} Search;

/* `step` is for a band whose errors reach the pixels unchanged. */
static void set_component_steps(const Search *search, Component *component, float step)
{
    Band *bands = component->bands;
    Band *end = bands + component_band_count(component);
    Band *finest = bands + resolution_first_band(component->levels);
    float derived = MIN(step, search->reduced_step);
    int power;
    float fraction = frexpf(derived / sqrtf(finest->weight) * finest->scale, &power);
    derive_steps(component, range_bits(finest) - power + component->levels,
                 (int)((2 * fraction - 1) * MANTISSA_ONE));

    for (int doublings = 1; ldexpf(derived, doublings) <= step; doublings++)
        for (Band *band = finest; band < end; band++)
            drop_plane(band);
    for (Band *band = bands; band < end; band++)
        while (band->exponent > LARGEST_EXPONENT)
            drop_plane(band);
    while (2 * bands->step * bands->scale <= search->lowest_step)
        drop_plane(bands);
}

static void set_steps(const Search *search, float step)
{
    for (int c = 0; c < search->count; c++)
        set_component_steps(search, &search->components[c], step);
}

static void add_band_error(const Search *search, int b, bool sampled, double errors[IMAGE_RGB])
{
    const Component *components = search->components;
    const Band *band = &components->bands[b];
    int every = sampled && band->size >= BLOCK_SIZE ? SAMPLE_EVERY : 1;
    Square square = {.pitch = band->pitch, .size = band->size, .every = every, .stagger = 3};
    double losses[IMAGE_RGB] = {0};
    if (search->count == IMAGE_RGB) {
        const Band *bands[] = {band, &components[1].bands[b], &components[2].bands[b]};
        coefficients_colour_loss(losses, bands, square, search->kernels);
    } else {
        losses[0] = coefficients_loss(band, square, band->step, search->kernels);
    }
    /*
     * Mirroring makes the coefficients at a band's edges count for more, which shows in small ones.
     */
    double weight = band->weight * (1 + EDGE_WEIGHT / band->size);
    for (int c = 0; c < IMAGE_RGB; c++)
        errors[c] += losses[c] * weight;
}

static float candidate_step(const Search *search, int candidate)
{
    float step = search->coarsest;
    while (candidate-- > 0)
        step *= CANDIDATE_RATIO;
    return step;
}

/* Sets the steps, and returns the mean squared error of the worst channel. */
static double try_step(const Search *search, float step, bool sampled)
{
    set_steps(search, step);

    double totals[IMAGE_RGB] = {0};
    double largest[IMAGE_RGB] = {0};
    for (int b = 0; b < search->band_count; b++) {
        double errors[IMAGE_RGB] = {0};
        add_band_error(search, b, sampled, errors);
        for (int c = 0; c < IMAGE_RGB; c++) {
            totals[c] += errors[c];
            largest[c] = MAX(largest[c], errors[c]);
        }
    }
    double worst = 0;
    for (int c = 0; c < IMAGE_RGB; c++)
        worst = fmax(
            worst, fmax(totals[c] + PATTERN_WEIGHT * largest[c], search->band_weight * largest[c]));
    double size = search->components->bands[0].size << search->components->levels;
    return worst / (size * size);
}

static float allowed_error(int quality)
{
    float error = 255.0F * 255.0F;
    while (quality-- > 0)
        error *= ONE_DECIBEL_LESS;
    return error * SAFETY - ROUNDING_ERROR;
}

static float lowest_step(QuantiserGoal goal)
{
    /* A colour gathers four times the error from Y, Cb and Cr that it would from one component. */
    float step = LOWEST_BAND_STEP * sqrtf(allowed_error(goal.quality)) * (goal.mixed ? 1.0F : 2.0F);
    return MIN(step, LOWEST_BAND_MOST_STEP);
}

/* The coarsest candidate that is within the allowed error on a sample of the rows. */
static float estimate_step(const Search *search, float allowed)
{
    /* Masks and flat colours mostly pass at the coarsest step, so that is tried first. */
    int low = 0;
    for (int high = CANDIDATE_COUNT - 1, middle = 0; low < high; middle = (low + high) / 2) {
        if (try_step(search, candidate_step(search, middle), true) <= allowed * SAMPLE_LENIENCE)
            high = middle;
        else
            low = middle + 1;
    }
    return candidate_step(search, low);
}

/* Sets steps that are within the allowed error on all rows, and returns their `step`. */
static float find_step(const Search *search, float allowed)
{
    float finest = candidate_step(search, CANDIDATE_COUNT);
    float step = estimate_step(search, allowed);
    float correction = LEAST_CORRECTION;
    for (;;) {
        float error = (float)try_step(search, step, false);
        if (error <= allowed || step <= finest)
            return step;
        /* In a smooth picture the error falls much more slowly than the step. */
        float share = allowed / error;
        step *= MIN(correction, MAX(share * share, CANDIDATE_RATIO));
        correction *= correction;
    }
}

void quantiser_choose(Component *first, QuantiserGoal goal, const EncoderKernels *kernels)
{
    float allowed = allowed_error(goal.quality);
    Search search = {
        .components = first,
        .count = goal.mixed ? IMAGE_RGB : 1,
        .kernels = kernels,
        .coarsest = COARSEST_STEP * sqrtf(allowed),
        .band_count = component_band_count(first),
        .reduced_step = INFINITY,
        .lowest_step = lowest_step(goal),
        .band_weight = goal.quality > QUALITY_OF_ONE_LEVEL ? allowed / MOST_ERROR_IN_A_BAND : 0,
    };
    if (band_is_zero(&first->bands[1])) {
        for (int c = 0; c < search.count; c++)
            derive_steps(&first[c], goal.mixed ? MIXED_CONSTANT_EXPONENT : CONSTANT_EXPONENT, 0);
        return;
    }
    /* A band adds as much to the mean error at a reduced size as it does at full size. */
    if (goal.colour && goal.quality < REDUCED_QUALITY) {
        Search reduced = search;
        reduced.band_count = resolution_first_band(first->levels);
        float allowed_reduced = allowed_error(REDUCED_QUALITY);
        reduced.coarsest = COARSEST_STEP * sqrtf(allowed_reduced);
        search.reduced_step = find_step(&reduced, allowed_reduced);
    }
    find_step(&search, allowed);
}
