#include "body/render/mipmap.h"

#include <math.h>

#include "bake/compose/kernels.h"

const Mipmap *mipmap_new(Arena *arena, const Image *image)
{
    const Kernels *kernels = kernels_for(cpu_level());
    Mipmap *mipmap = ARENA_NEW(arena, Mipmap);
    mipmap->levels[mipmap->count++] = image;
    for (int size = image->shape.width / 2; size > 0; size /= 2) {
        Image *half = shared_give(arena, image_new((ImageShape){size, size, IMAGE_RGBA}));
        size_t width = (size_t)size;
        for (int c = 0; c < IMAGE_RGBA; c++)
            for (size_t y = 0; y < width; y++)
                kernels->halve(half->planes[c] + y * width, image->planes[c] + 4 * y * width,
                               image->planes[c] + (4 * y + 2) * width, width);
        image = mipmap->levels[mipmap->count++] = half;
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

/* The two texels on either side, and how far towards the second. The edges do not wrap. */
static float straddle(float coordinate, int size, int texels[2])
{
    float wrapped =
        coordinate > -0.01F && coordinate < 1.01F ? coordinate : coordinate - floorf(coordinate);
    float position = wrapped * (float)size - 0.5F;
    position = position > 0 ? MIN(position, (float)size - 1) : 0;
    texels[0] = (int)position;
    texels[1] = MIN(texels[0] + 1, size - 1);
    return position - (float)texels[0];
}

void mipmap_sample(const Image *level, float u, float v, float rgba[4])
{
    int size = level->shape.width;
    int x[2];
    int y[2];
    float across = straddle(u, size, x);
    float down = straddle(1 - v, size, y);
    for (int c = 0; c < IMAGE_RGBA; c++) {
        const uint8_t *above = level->planes[c] + y[0] * size;
        const uint8_t *below = level->planes[c] + y[1] * size;
        float top = (float)above[x[0]] + (float)(above[x[1]] - above[x[0]]) * across;
        float bottom = (float)below[x[0]] + (float)(below[x[1]] - below[x[0]]) * across;
        rgba[c] = (top + (bottom - top) * down) * (1.0F / 255);
    }
}
