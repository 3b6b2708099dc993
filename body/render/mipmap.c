#include "body/render/mipmap.h"

#include <math.h>

#include "bake/compose/kernels.h"

Image *mipmap_halve(const Image *image)
{
    const Kernels *kernels = kernels_for(cpu_level());
    ImageShape from = image->shape;
    ImageShape to = {MAX(from.width / 2, 1), MAX(from.height / 2, 1),
                     MIN(from.channels, IMAGE_RGBA)};
    Image *half = image_new(to);
    for (int c = 0; c < to.channels; c++) {
        for (int y = 0; y < to.height; y++) {
            const uint8_t *above = image->planes[c] + 2 * y * from.width;
            const uint8_t *below = from.height > 1 ? above + from.width : above;
            if (from.width > 1)
                kernels->halve(half->planes[c] + y * to.width, above, below, (size_t)to.width);
            else
                half->planes[c][y] = (uint8_t)((*above + *below + 1) / 2);
        }
    }
    return half;
}

const Mipmap *mipmap_new(Arena *arena, const Image *image)
{
    Mipmap *mipmap = ARENA_NEW(arena, Mipmap);
    mipmap->levels[mipmap->count++] = image;
    while (image_area(image->shape) > 1) {
        image = shared_give(arena, mipmap_halve(image));
        mipmap->levels[mipmap->count++] = image;
    }
    return mipmap;
}

const Image *mipmap_level(const Mipmap *mipmap, float area_per_pixel)
{
    enum { MOST_TEXELS_PER_PIXEL = 3 };
    int level = 0;
    while (level + 1 < mipmap->count &&
           area_per_pixel * (float)image_area(mipmap->levels[level]->shape) > MOST_TEXELS_PER_PIXEL)
        level++;
    return mipmap->levels[level];
}

/* The two texels on either side of a coordinate, and how far it is towards the second. */
typedef struct {
    int first, second;
    float towards;
} Straddle;

static Straddle straddle(float coordinate, int size, bool tiles)
{
    bool is_at_edge = !tiles && coordinate > -0.01F && coordinate < 1.01F;
    float position =
        (is_at_edge ? coordinate : coordinate - floorf(coordinate)) * (float)size - 0.5F;
    if (!tiles)
        position = CLAMP(position, 0.0F, (float)size - 1);
    int second = (int)(position + 1);
    float towards = position + 1 - (float)second;
    return (Straddle){second > 0 ? second - 1 : size - 1, second < size ? second : 0, towards};
}

static float sample_plane(const uint8_t *plane, int width, Straddle x, Straddle y)
{
    const uint8_t *above = plane + y.first * width;
    const uint8_t *below = plane + y.second * width;
    float top = (float)above[x.first] + (float)(above[x.second] - above[x.first]) * x.towards;
    float bottom = (float)below[x.first] + (float)(below[x.second] - below[x.first]) * x.towards;
    return (top + (bottom - top) * y.towards) * (1.0F / 255);
}

void mipmap_sample(const Image *level, float u, float v, bool tiles, float rgba[4])
{
    ImageShape shape = level->shape;
    Straddle x = straddle(u, shape.width, tiles);
    Straddle y = straddle(1 - v, shape.height, tiles);
    bool is_grey = shape.channels < IMAGE_RGB;
    for (int c = 0; c < IMAGE_RGB; c++)
        rgba[c] = sample_plane(level->planes[is_grey ? 0 : c], shape.width, x, y);
    const uint8_t *alpha = image_alpha_plane(level);
    rgba[PLANE_ALPHA] = alpha ? sample_plane(alpha, shape.width, x, y) : 1;
}
