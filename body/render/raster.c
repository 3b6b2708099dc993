#include "body/render/raster.h"

#include <string.h>

#include "body/render/light.h"

enum {
    SAMPLE_COUNT = 8,
    MOST_FRAGMENTS = 24,
    BAND_ROWS = 8,
    MOST_OVERDRAW = 256,
    LEAST_ALLOWANCE = 1 << 24
};

/* One in each row and column of an eight by eight grid, from the pixel's centre. */
static const float sample_x[SAMPLE_COUNT] = {-0.4375F, -0.3125F, -0.1875F, -0.0625F,
                                             0.0625F,  0.1875F,  0.3125F,  0.4375F};
static const float sample_y[SAMPLE_COUNT] = {0.1875F,  -0.3125F, 0.4375F,  -0.0625F,
                                             -0.4375F, 0.3125F,  -0.1875F, 0.0625F};

/* A value that changes linearly over the picture, measured from a triangle's first corner. */
typedef struct {
    float dx, dy, base;
} Slope;

typedef struct {
    const RasterTriangle *source;
    const Image *texture;
    Slope shares[3], depth;       /* each corner's share of a point */
    int left, top, right, bottom; /* the last two are just past it */
    bool from_behind;
} Setup;

typedef struct {
    uint32_t triangle;
    uint32_t samples; /* a bit for each */
    float depth;
} Fragment;

typedef struct {
    Image *picture;
    const uint8_t *background;
    Setup *setups;
    uint32_t *band_starts, *band_triangles;
} Raster;

static float slope_at(Slope slope, float x, float y)
{
    return slope.base + slope.dx * x + slope.dy * y;
}

static int pixel_within(float position, int size)
{
    return (int)fminf(fmaxf(position, 0), (float)size);
}

static bool set_up(const RasterTriangle *triangle, ImageShape shape, Setup *setup)
{
    const RasterVertex *const *corners = triangle->corners;
    Vec3 a = corners[0]->position;
    Vec3 b = vec_sub(corners[1]->position, a);
    Vec3 c = vec_sub(corners[2]->position, a);
    float area = b.x * c.y - b.y * c.x; /* below 0 for anticlockwise, since Y runs down */
    if (!(fabsf(area) > 1e-7F) || (area > 0 && !triangle->two_sided))
        return false;

    Vec3 low = vec_least(a, vec_least(corners[1]->position, corners[2]->position));
    Vec3 high = vec_most(a, vec_most(corners[1]->position, corners[2]->position));
    Slope second = {c.y / area, -c.x / area, 0};
    Slope third = {-b.y / area, b.x / area, 0};
    float uv_area = (corners[1]->u - corners[0]->u) * (corners[2]->v - corners[0]->v) -
                    (corners[1]->v - corners[0]->v) * (corners[2]->u - corners[0]->u);
    *setup = (Setup){
        .source = triangle,
        .texture =
            triangle->texture ? mipmap_level(triangle->texture, fabsf(uv_area / area)) : NULL,
        .shares = {{-second.dx - third.dx, -second.dy - third.dy, 1}, second, third},
        .depth = {second.dx * b.z + third.dx * c.z, second.dy * b.z + third.dy * c.z, a.z},
        .left = pixel_within(low.x, shape.width),
        .top = pixel_within(low.y, shape.height),
        .right = pixel_within(high.x + 1, shape.width),
        .bottom = pixel_within(high.y + 1, shape.height),
        .from_behind = area > 0,
    };
    return setup->left < setup->right && setup->top < setup->bottom;
}

typedef struct {
    float x, y;
} Point;

static Point centre_of(const Setup *setup, int x, int y)
{
    Vec3 origin = setup->source->corners[0]->position;
    return (Point){(float)x + 0.5F - origin.x, (float)y + 0.5F - origin.y};
}

typedef struct {
    int count;
    Fragment fragments[MOST_FRAGMENTS]; /* nearest first; the farthest give way */
} Pixel;

static void insert(Pixel *pixel, Fragment fragment)
{
    int at = pixel->count;
    pixel->count += at < MOST_FRAGMENTS;
    for (; at > 0 && pixel->fragments[at - 1].depth > fragment.depth; at--)
        if (at < MOST_FRAGMENTS)
            pixel->fragments[at] = pixel->fragments[at - 1];
    if (at < MOST_FRAGMENTS)
        pixel->fragments[at] = fragment;
}

/* A hair's breadth of overlap keeps rounding from opening cracks between neighbours. */
static void cover(const Setup *setup, uint32_t number, int band_top, int width, Pixel *pixels)
{
    float offsets[3][SAMPLE_COUNT];
    float reach[3];
    for (int e = 0; e < 3; e++) {
        Slope share = setup->shares[e];
        reach[e] = (fabsf(share.dx) + fabsf(share.dy)) / 2;
        for (int s = 0; s < SAMPLE_COUNT; s++)
            offsets[e][s] = share.dx * sample_x[s] + share.dy * sample_y[s] + reach[e] / 2048;
    }
    for (int y = MAX(setup->top, band_top); y < MIN(setup->bottom, band_top + BAND_ROWS); y++) {
        for (int x = setup->left; x < setup->right; x++) {
            Point at = centre_of(setup, x, y);
            float shares[] = {slope_at(setup->shares[0], at.x, at.y),
                              slope_at(setup->shares[1], at.x, at.y),
                              slope_at(setup->shares[2], at.x, at.y)};
            if (shares[0] < -reach[0] || shares[1] < -reach[1] || shares[2] < -reach[2])
                continue;
            bool inside = shares[0] > reach[0] && shares[1] > reach[1] && shares[2] > reach[2];
            uint32_t samples = inside ? (1U << SAMPLE_COUNT) - 1 : 0;
            for (int s = 0; !inside && s < SAMPLE_COUNT; s++)
                samples |=
                    (uint32_t)((shares[0] + offsets[0][s] >= 0) & (shares[1] + offsets[1][s] >= 0) &
                               (shares[2] + offsets[2][s] >= 0))
                    << s;
            if (!samples)
                continue;
            /* Measured inside the triangle: beyond its edge, a steep one could be at any depth. */
            int first = __builtin_ctz(samples);
            insert(
                &pixels[(y - band_top) * width + x],
                (Fragment){number, samples,
                           slope_at(setup->depth, at.x + sample_x[first], at.y + sample_y[first])});
        }
    }
}

/* Linear light, not yet multiplied by alpha. */
static void shade(const Setup *setup, int x, int y, float rgba[4])
{
    Point at = centre_of(setup, x, y);
    float shares[3];
    float total = 0;
    for (int e = 0; e < 3; e++) {
        float share = slope_at(setup->shares[e], at.x, at.y);
        total += shares[e] = MAX(share, 0.0F);
    }
    RasterVertex point = {0};
    for (int e = 0; e < 3; e++) {
        const RasterVertex *corner = setup->source->corners[e];
        float share = shares[e] / total;
        point.normal = vec_add(point.normal, vec_scale(corner->normal, share));
        point.u += corner->u * share;
        point.v += corner->v * share;
    }
    memcpy(rgba, (float[]){0.78F, 0.78F, 0.78F, 1}, sizeof(float[4]));
    if (setup->texture)
        mipmap_sample(setup->texture, point.u, point.v, rgba);
    light_surface(vec_scale(vec_unit(point.normal), setup->from_behind ? -1 : 1), rgba);
}

static void resolve(const Raster *raster, const Pixel *pixel, int x, int y)
{
    float open[SAMPLE_COUNT] = {1, 1, 1, 1, 1, 1, 1, 1}; /* how much of what lies behind shows */
    float sum[4] = {0};
    uint32_t unfilled = (1U << SAMPLE_COUNT) - 1;
    for (const Fragment *next = pixel->fragments;
         unfilled && next < pixel->fragments + pixel->count; next++) {
        if (!(next->samples & unfilled))
            continue;
        float rgba[4];
        shade(&raster->setups[next->triangle], x, y, rgba);
        float weight = 0;
        for (uint32_t left = next->samples & unfilled; left; left &= left - 1) {
            int s = __builtin_ctz(left);
            weight += open[s] * rgba[PLANE_ALPHA] / SAMPLE_COUNT;
            open[s] *= 1 - rgba[PLANE_ALPHA];
        }
        unfilled &= rgba[PLANE_ALPHA] > 0.999F ? ~next->samples : ~0U;
        for (int c = 0; c < IMAGE_RGBA; c++)
            sum[c] += c == PLANE_ALPHA ? weight : rgba[c] * weight;
    }
    uint8_t bytes[4];
    light_develop(sum, raster->background, bytes);
    for (int c = 0; c < IMAGE_RGBA; c++)
        raster->picture->planes[c][y * raster->picture->shape.width + x] = bytes[c];
}

static void draw_band(void *context, size_t band)
{
    const Raster *raster = context;
    ImageShape shape = raster->picture->shape;
    int top = (int)band * BAND_ROWS;
    int count = MIN(BAND_ROWS, shape.height - top) * shape.width;
    Pixel *pixels = memory_raw((size_t)count * sizeof *pixels);
    for (int i = 0; i < count; i++)
        pixels[i].count = 0;
    for (int c = 0; c < IMAGE_RGBA; c++)
        memset(raster->picture->planes[c] + top * shape.width, raster->background[c],
               (size_t)count);
    for (uint32_t i = raster->band_starts[band]; i < raster->band_starts[band + 1]; i++)
        cover(&raster->setups[raster->band_triangles[i]], raster->band_triangles[i], top,
              shape.width, pixels);
    for (int i = 0; i < count; i++)
        if (pixels[i].count > 0)
            resolve(raster, &pixels[i], i % shape.width, top + i / shape.width);
    free(pixels);
}

/* A counting sort. The starts are filled one place late, and move into place as they are used. */
static void sort_into_bands(Arena *arena, Raster *raster, uint32_t count, size_t bands)
{
    uint32_t *starts = raster->band_starts = arena_alloc(arena, bands + 2, sizeof *starts);
    for (uint32_t i = 0; i < count; i++)
        for (int band = raster->setups[i].top / BAND_ROWS;
             band * BAND_ROWS < raster->setups[i].bottom; band++)
            starts[band + 2]++;
    for (size_t band = 0; band < bands; band++)
        starts[band + 2] += starts[band + 1];
    raster->band_triangles = arena_alloc(arena, starts[bands + 1], sizeof(uint32_t));
    for (uint32_t i = 0; i < count; i++)
        for (int band = raster->setups[i].top / BAND_ROWS;
             band * BAND_ROWS < raster->setups[i].bottom; band++)
            raster->band_triangles[starts[band + 1]++] = i;
}

bool raster_draw(Arena *arena, Image *picture, const RasterTriangle *triangles, size_t count,
                 const uint8_t background[4], Pool *pool, Error *err)
{
    if (!arena_charge(arena, count * sizeof(Setup), err))
        return false;
    Raster raster = {picture, background, arena_alloc(arena, count, sizeof(Setup))};
    uint32_t seen = 0;
    size_t work = 0;
    size_t band_entries = 0;
    for (size_t i = 0; i < count; i++) {
        Setup *setup = &raster.setups[seen];
        if (!set_up(&triangles[i], picture->shape, setup))
            continue;
        size_t rows = (size_t)(setup->bottom - setup->top);
        work += (size_t)(setup->right - setup->left) * rows;
        band_entries += rows / BAND_ROWS + 2;
        seen++;
    }
    if (work > MOST_OVERDRAW * image_area(picture->shape) + LEAST_ALLOWANCE)
        return FAIL(err, ERROR_TOO_LARGE,
                    "the triangles cover the picture more than the limit of %d times",
                    MOST_OVERDRAW);
    if (!arena_charge(arena, band_entries * sizeof(uint32_t), err))
        return false;

    size_t bands = ((size_t)picture->shape.height + BAND_ROWS - 1) / BAND_ROWS;
    sort_into_bands(arena, &raster, seen, bands);
    pool_for(pool, bands, draw_band, &raster);
    return true;
}
