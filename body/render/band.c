#include "body/render/band.h"

#include <string.h>

#include "body/render/light.h"
#include "body/render/shading.h"

/* A band's fragments take 16 MiB at most, which is within a worker's own memory. */
enum { SAMPLE_COUNT = 8, ALL_SAMPLES = (1 << SAMPLE_COUNT) - 1, MOST_FRAGMENTS = 1 << 20 };

/* A sheer layer that was made to lie on an opaque one is in front of it. In pixels. */
#define DEPTH_SLACK 0.002F

/* Less light than this from behind cannot change a pixel's bytes. */
#define CLOSED 0.002F

/* The compiler's own vectors, which every CPU has in some form. A pixel's samples are two. */
enum { LANES = 4, HALVES = SAMPLE_COUNT / LANES };
typedef float Floats __attribute__((vector_size(LANES * sizeof(float))));
typedef int32_t Masks __attribute__((vector_size(LANES * sizeof(int32_t))));

/* One in each row and column of an eight by eight grid, from the pixel's centre. */
static const Floats sample_x[HALVES] = {{-0.4375F, -0.3125F, -0.1875F, -0.0625F},
                                        {0.0625F, 0.1875F, 0.3125F, 0.4375F}};
static const Floats sample_y[HALVES] = {{0.1875F, -0.3125F, 0.4375F, -0.0625F},
                                        {-0.4375F, 0.3125F, -0.1875F, 0.0625F}};

/* The piece of a sheer triangle in one pixel. */
typedef struct {
    uint32_t triangle;
    uint32_t samples; /* a bit for each */
    float depth;
    uint32_t next; /* the next farther one; or 0 */
} Fragment;

typedef struct {
    Floats depths[HALVES];   /* of the nearest opaque triangle, or infinite */
    Masks triangles[HALVES]; /* which that is, or NO_TRIANGLE */
} Samples;

enum { NO_TRIANGLE = -1 };

typedef struct {
    bool is_touched;  /* until then its samples are not initialised */
    uint32_t nearest; /* fragment; or 0 */
} Pixel;

struct Band {
    Image *picture;
    ImageShape visible;
    int top, rows;
    const Triangle *triangles;
    Pixel *pixels;
    Samples *samples;
    Fragment *fragments; /* the first is not used */
    uint32_t fragment_count, fragment_capacity;
};

Band *band_new(Image *picture, ImageShape visible, int top, const Triangle *triangles)
{
    Band *band = memory_new(1, sizeof *band);
    *band = (Band){picture,   visible,
                   top,       MIN(BAND_ROWS, picture->shape.height - top),
                   triangles, .fragment_count = 1};
    size_t count = (size_t)band->rows * (size_t)picture->shape.width;
    band->pixels = memory_new(count, sizeof(Pixel));
    band->samples = memory_raw(count * sizeof(Samples));
    return band;
}

/* The lists are put in order later. */
static bool add_fragment(Band *band, Pixel *pixel, Fragment fragment)
{
    if (band->fragment_count >= band->fragment_capacity) {
        if (band->fragment_capacity == MOST_FRAGMENTS)
            return false;
        band->fragment_capacity = MAX(2 * band->fragment_capacity, 1024);
        band->fragments = memory_resize(band->fragments, band->fragment_capacity * sizeof fragment);
    }
    fragment.next = pixel->nearest;
    pixel->nearest = band->fragment_count++;
    band->fragments[pixel->nearest] = fragment;
    return true;
}

static uint32_t bits_of(const Masks masks[HALVES])
{
    Masks bits = (masks[0] & (Masks){1, 2, 4, 8}) | (masks[1] & (Masks){16, 32, 64, 128});
    return (uint32_t)(bits[0] | bits[1] | bits[2] | bits[3]);
}

static Masks choose(Masks mask, Masks if_set, Masks otherwise)
{
    return (if_set & mask) | (otherwise & ~mask);
}

/* A triangle that is being laid into the band. */
typedef struct {
    uint32_t number;
    bool is_opaque;
    TriangleSetup setup;
    /* What each sample adds to the value at the pixel's centre. */
    Floats shares[3][HALVES], depth[HALVES];
} Cover;

/* A hair's breadth of overlap keeps rounding from opening cracks between neighbours. */
static void find_offsets(Cover *cover)
{
    for (int e = 0; e < 3; e++) {
        Slope share = cover->setup.shares[e];
        float overlap = (fabsf(share.dx) + fabsf(share.dy)) / 4096;
        for (int h = 0; h < HALVES; h++)
            cover->shares[e][h] = share.dx * sample_x[h] + share.dy * sample_y[h] + overlap;
    }
    for (int h = 0; h < HALVES; h++)
        cover->depth[h] = cover->setup.depth.dx * sample_x[h] + cover->setup.depth.dy * sample_y[h];
}

static Samples *touch(Band *band, int at)
{
    Samples *samples = &band->samples[at];
    if (!band->pixels[at].is_touched) {
        for (int h = 0; h < HALVES; h++) {
            samples->depths[h] = (Floats){0} + INFINITY;
            samples->triangles[h] = (Masks){0} + NO_TRIANGLE;
        }
        band->pixels[at].is_touched = true;
    }
    return samples;
}

static void lay_opaque(Samples *samples, const Cover *cover, const Masks inside[HALVES],
                       float depth)
{
    for (int h = 0; h < HALVES; h++) {
        Floats depths = depth + cover->depth[h];
        Masks nearer = inside[h] & (depths < samples->depths[h]);
        samples->depths[h] = (Floats)choose(nearer, (Masks)depths, (Masks)samples->depths[h]);
        samples->triangles[h] =
            choose(nearer, (Masks){0} + (int32_t)cover->number, samples->triangles[h]);
    }
}

/* Its depth is measured inside the triangle: beyond its edge, a steep one could be at any depth. */
static bool lay_sheer(Band *band, int at, const Cover *cover, const Masks inside[HALVES],
                      float depth)
{
    const Samples *samples = touch(band, at);
    Masks visible[HALVES];
    for (int h = 0; h < HALVES; h++)
        visible[h] = inside[h] & (depth - DEPTH_SLACK + cover->depth[h] < samples->depths[h]);
    uint32_t bits = bits_of(visible);
    if (!bits)
        return true;
    int first = __builtin_ctz(bits);
    Fragment fragment = {cover->number, bits, depth + cover->depth[first / LANES][first % LANES]};
    return add_fragment(band, &band->pixels[at], fragment);
}

static bool lay(Band *band, const Cover *cover, int x, int y)
{
    const TriangleSetup *setup = &cover->setup;
    float across = (float)x + 0.5F - setup->origin.x;
    float down = (float)y + 0.5F - setup->origin.y;
    float first = slope_at(setup->shares[0], across, down);
    float second = slope_at(setup->shares[1], across, down);
    float third = slope_at(setup->shares[2], across, down);
    Masks inside[HALVES];
    for (int h = 0; h < HALVES; h++)
        inside[h] = (cover->shares[0][h] >= -first) & (cover->shares[1][h] >= -second) &
                    (cover->shares[2][h] >= -third);
    if (!bits_of(inside))
        return true;
    int at = (y - band->top) * band->picture->shape.width + x;
    float depth = slope_at(setup->depth, across, down);
    if (!cover->is_opaque)
        return lay_sheer(band, at, cover, inside, depth);
    lay_opaque(touch(band, at), cover, inside, depth);
    return true;
}

bool band_cover(Band *band, uint32_t triangle, bool is_opaque)
{
    PixelBox box = band_pixels_of(band->triangles[triangle], band->visible);
    Cover cover;
    cover.number = triangle;
    cover.is_opaque = is_opaque;
    cover.setup = triangle_set_up(band->triangles[triangle]);
    find_offsets(&cover);
    for (int y = MAX(box.top, band->top); y < MIN(box.bottom, band->top + band->rows); y++) {
        for (int x = box.left; x < box.right; x++) {
            if (!lay(band, &cover, x, y))
                return false;
        }
    }
    return true;
}

static uint32_t merge(Fragment *fragments, uint32_t a, uint32_t b)
{
    uint32_t first = 0;
    uint32_t *link = &first;
    while (a && b) {
        uint32_t *nearer = fragments[a].depth <= fragments[b].depth ? &a : &b;
        *link = *nearer;
        link = &fragments[*nearer].next;
        *nearer = *link;
    }
    *link = a ? a : b;
    return first;
}

/* A merge sort. Run n has 2 to the n fragments, or none. */
static uint32_t sort_nearest_first(Fragment *fragments, uint32_t list)
{
    uint32_t runs[32];
    int run_count = 0;
    while (list) {
        uint32_t run = list;
        list = fragments[run].next;
        fragments[run].next = 0;
        int n = 0;
        for (; n < run_count && runs[n]; n++) {
            run = merge(fragments, runs[n], run);
            runs[n] = 0;
        }
        runs[n] = run;
        run_count = MAX(run_count, n + 1);
    }
    for (int n = 0; n < run_count; n++)
        list = merge(fragments, runs[n], list);
    return list;
}

typedef struct {
    int x, y;
    float open[SAMPLE_COUNT]; /* how much of what lies behind shows */
    uint32_t unfilled;        /* the samples where some does */
    float sum[4];
} Blend;

static void blend_in(Blend *blend, Triangle triangle, uint32_t samples)
{
    float rgba[4];
    shading_of(triangle, blend->x, blend->y, rgba);
    float weight = 0;
    for (; samples; samples &= samples - 1) {
        int s = __builtin_ctz(samples);
        float passed = blend->open[s] * (1 - rgba[PLANE_ALPHA]);
        if (passed < CLOSED) {
            passed = 0;
            blend->unfilled &= ~(1U << s);
        }
        weight += (blend->open[s] - passed) / SAMPLE_COUNT;
        blend->open[s] = passed;
    }
    for (int c = 0; c < IMAGE_RGB; c++)
        blend->sum[c] += rgba[c] * weight;
    blend->sum[PLANE_ALPHA] += weight;
}

static void blend_pixel(Band *band, int at, Blend *blend)
{
    uint32_t next = sort_nearest_first(band->fragments, band->pixels[at].nearest);
    for (; next && blend->unfilled; next = band->fragments[next].next) {
        const Fragment *fragment = &band->fragments[next];
        if (fragment->samples & blend->unfilled)
            blend_in(blend, band->triangles[fragment->triangle],
                     fragment->samples & blend->unfilled);
    }
    const Samples *samples = &band->samples[at];
    for (uint32_t left = blend->unfilled; left;) {
        int first = __builtin_ctz(left);
        int32_t triangle = samples->triangles[first / LANES][first % LANES];
        Masks same[] = {samples->triangles[0] == triangle, samples->triangles[1] == triangle};
        uint32_t bits = bits_of(same) & left;
        if (triangle != NO_TRIANGLE)
            blend_in(blend, band->triangles[triangle], bits);
        left &= ~bits;
    }
}

bool band_finish(Band *band, const uint8_t background[4])
{
    int width = band->picture->shape.width;
    int count = band->rows * width;
    uint8_t *planes[IMAGE_RGBA];
    for (int c = 0; c < IMAGE_RGBA; c++)
        planes[c] =
            memset(band->picture->planes[c] + band->top * width, background[c], (size_t)count);
    bool has_content = false;
    for (int at = 0; at < count; at++) {
        if (!band->pixels[at].is_touched)
            continue;
        Blend blend = {at % width, band->top + at / width, {1, 1, 1, 1, 1, 1, 1, 1}, ALL_SAMPLES};
        blend_pixel(band, at, &blend);
        has_content |= blend.sum[PLANE_ALPHA] > CLOSED;
        uint8_t bytes[4];
        light_develop(blend.sum, background, bytes);
        for (int c = 0; c < IMAGE_RGBA; c++)
            planes[c][at] = bytes[c];
    }
    free(band->fragments);
    free(band->samples);
    free(band->pixels);
    free(band);
    return has_content;
}
