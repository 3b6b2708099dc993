#include "body/render/band.h"

#include <string.h>

#include "body/render/light.h"

/* A band's fragments take 16 MiB at most, which is within a worker's own memory. */
enum { SAMPLE_COUNT = 8, ALL_SAMPLES = (1 << SAMPLE_COUNT) - 1, MOST_FRAGMENTS = 1 << 20 };

/* A sheer layer that was made to lie on an opaque one is in front of it. In pixels. */
#define DEPTH_SLACK 0.002F

/* Less light than this from behind cannot change a pixel's bytes. */
#define CLOSED 0.002F

/* One in each row and column of an eight by eight grid, from the pixel's centre. */
static const float sample_x[SAMPLE_COUNT] = {-0.4375F, -0.3125F, -0.1875F, -0.0625F,
                                             0.0625F,  0.1875F,  0.3125F,  0.4375F};
static const float sample_y[SAMPLE_COUNT] = {0.1875F,  -0.3125F, 0.4375F,  -0.0625F,
                                             -0.4375F, 0.3125F,  -0.1875F, 0.0625F};

/* The piece of a sheer triangle in one pixel. */
typedef struct {
    uint32_t triangle;
    uint32_t samples; /* a bit for each */
    float depth;
    uint32_t next; /* the next farther one; or 0 */
} Fragment;

typedef struct {
    float depths[SAMPLE_COUNT];       /* of the nearest opaque triangle, or infinite */
    uint32_t triangles[SAMPLE_COUNT]; /* which that is */
} Samples;

typedef struct {
    bool is_touched;  /* until then its samples are not initialised */
    uint32_t nearest; /* fragment; or 0 */
} Pixel;

struct Band {
    Image *picture;
    int top, rows;
    const Triangle *triangles;
    Pixel *pixels;
    Samples *samples;
    Fragment *fragments; /* the first is not used */
    uint32_t fragment_count, fragment_capacity;
};

Band *band_new(Image *picture, int top, const Triangle *triangles)
{
    Band *band = memory_new(1, sizeof *band);
    *band = (Band){picture, top, MIN(BAND_ROWS, picture->shape.height - top), triangles,
                   .fragment_count = 1};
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

/* A slope's value at each sample, less that at the pixel's centre. */
typedef struct {
    float shares[3][SAMPLE_COUNT], depth[SAMPLE_COUNT];
    float reach[3]; /* the most that a share changes within a pixel */
} Offsets;

/* A hair's breadth of overlap keeps rounding from opening cracks between neighbours. */
static void find_offsets(const TriangleSetup *setup, Offsets *offsets)
{
    for (int e = 0; e < 3; e++) {
        Slope share = setup->shares[e];
        offsets->reach[e] = (fabsf(share.dx) + fabsf(share.dy)) / 2;
        for (int s = 0; s < SAMPLE_COUNT; s++)
            offsets->shares[e][s] =
                share.dx * sample_x[s] + share.dy * sample_y[s] + offsets->reach[e] / 2048;
    }
    for (int s = 0; s < SAMPLE_COUNT; s++)
        offsets->depth[s] = setup->depth.dx * sample_x[s] + setup->depth.dy * sample_y[s];
}

/* Sets each depth to the triangle's, or to infinity outside it. Returns false if all are outside.
 */
static bool find_depths(const TriangleSetup *setup, const Offsets *offsets, int x, int y,
                        float *depths)
{
    float across = (float)x + 0.5F - setup->origin.x;
    float down = (float)y + 0.5F - setup->origin.y;
    float shares[3];
    for (int e = 0; e < 3; e++) {
        shares[e] = slope_at(setup->shares[e], across, down);
        if (shares[e] < -offsets->reach[e])
            return false;
    }
    float depth = slope_at(setup->depth, across, down);
    int any = 0;
    for (int s = 0; s < SAMPLE_COUNT; s++) {
        int inside = (shares[0] + offsets->shares[0][s] >= 0) &
                     (shares[1] + offsets->shares[1][s] >= 0) &
                     (shares[2] + offsets->shares[2][s] >= 0);
        depths[s] = depth + offsets->depth[s] + (inside ? 0 : INFINITY);
        any |= inside;
    }
    return any;
}

static void lay_opaque(Samples *restrict samples, const float *restrict depths, uint32_t triangle)
{
    for (int s = 0; s < SAMPLE_COUNT; s++) {
        uint32_t nearer = -(uint32_t)(depths[s] < samples->depths[s]);
        samples->triangles[s] = (triangle & nearer) | (samples->triangles[s] & ~nearer);
        samples->depths[s] = MIN(depths[s], samples->depths[s]);
    }
}

static Fragment visible_piece(const Samples *samples, const float *depths, uint32_t triangle)
{
    Fragment fragment = {triangle, .depth = INFINITY};
    for (int s = 0; s < SAMPLE_COUNT; s++) {
        fragment.samples |= (uint32_t)(depths[s] < samples->depths[s] + DEPTH_SLACK) << s;
        fragment.depth = MIN(depths[s], fragment.depth);
    }
    return fragment;
}

static bool lay(Band *band, int at, const float *depths, uint32_t triangle, bool is_opaque)
{
    Pixel *pixel = &band->pixels[at];
    Samples *samples = &band->samples[at];
    for (int s = 0; !pixel->is_touched && s < SAMPLE_COUNT; s++) {
        samples->depths[s] = INFINITY;
        samples->triangles[s] = 0;
    }
    pixel->is_touched = true;
    if (is_opaque) {
        lay_opaque(samples, depths, triangle);
        return true;
    }
    Fragment fragment = visible_piece(samples, depths, triangle);
    if (!fragment.samples)
        return true;
    return add_fragment(band, pixel, fragment);
}

bool band_cover(Band *band, uint32_t triangle, bool is_opaque)
{
    ImageShape shape = band->picture->shape;
    PixelBox box = band_pixels_of(band->triangles[triangle], shape);
    TriangleSetup setup = triangle_set_up(band->triangles[triangle]);
    Offsets offsets;
    find_offsets(&setup, &offsets);
    for (int y = MAX(box.top, band->top); y < MIN(box.bottom, band->top + band->rows); y++) {
        for (int x = box.left; x < box.right; x++) {
            float depths[SAMPLE_COUNT];
            if (!find_depths(&setup, &offsets, x, y, depths))
                continue;
            if (!lay(band, (y - band->top) * shape.width + x, depths, triangle, is_opaque))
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
    triangle_shade(triangle, blend->x, blend->y, rgba);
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
    for (int first = 0; first < SAMPLE_COUNT; first++) {
        if (!(blend->unfilled >> first & 1) || samples->depths[first] == INFINITY)
            continue;
        uint32_t same = 0;
        for (int s = first; s < SAMPLE_COUNT; s++)
            same |= (uint32_t)(samples->triangles[s] == samples->triangles[first] &&
                               samples->depths[s] < INFINITY)
                    << s;
        blend_in(blend, band->triangles[samples->triangles[first]], same & blend->unfilled);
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
