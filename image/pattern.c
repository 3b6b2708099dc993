#include "image/pattern.h"

#include <math.h>

static uint8_t to_byte(float value)
{
    return (uint8_t)lroundf(CLAMP(value, 0.0F, 1.0F) * 255);
}

Image *pattern_draw(Pattern *pattern, int size, int channels)
{
    Image *image = image_new((ImageShape){size, size, channels});
    for (int y = 0; y < size; y++) {
        for (int x = 0; x < size; x++) {
            Ink ink = pattern(((float)x + 0.5F) / (float)size, ((float)y + 0.5F) / (float)size);
            float values[] = {ink.red, channels < IMAGE_RGB ? ink.alpha : ink.green, ink.blue,
                              ink.alpha};
            for (int c = 0; c < MIN(channels, IMAGE_RGBA); c++)
                image->planes[c][y * size + x] = to_byte(values[c]);
        }
    }
    return image;
}

Ink pattern_grey(float grey, float alpha)
{
    return (Ink){grey, grey, grey, alpha};
}

float pattern_ease(float from, float to, float x)
{
    float t = CLAMP((x - from) / (to - from), 0.0F, 1.0F);
    return t * t * (3 - 2 * t);
}

static float lattice(float x, float y)
{
    uint32_t hash = (uint32_t)(int32_t)x * 0x9e3779b1U + (uint32_t)(int32_t)y * 0x7feb352dU;
    hash = (hash ^ hash >> 15) * 0x846ca68bU;
    return (float)((hash ^ hash >> 13) & 0xffff) / 0xffff;
}

float pattern_noise(float x, float y)
{
    float left = floorf(x);
    float top = floorf(y);
    float across = pattern_ease(0, 1, x - left);
    float down = pattern_ease(0, 1, y - top);
    float above = lattice(left, top) * (1 - across) + lattice(left + 1, top) * across;
    float below = lattice(left, top + 1) * (1 - across) + lattice(left + 1, top + 1) * across;
    return above * (1 - down) + below * down;
}
