/* A texture at every size down to one pixel, so that a small picture does not sparkle. */
#pragma once

#include "bake/image/image.h"

enum { MIPMAP_MOST_LEVELS = 13 };

typedef struct {
    const Image *levels[MIPMAP_MOST_LEVELS];
    int count;
} Mipmap;

/* Returns a new image of half the size, without a bake's fifth channel. */
Image *mipmap_halve(const Image *image);

const Mipmap *mipmap_new(Arena *arena, const Image *image); /* borrows the image */

/* The level with about one texel for each pixel, given how much of the texture a pixel covers. */
const Image *mipmap_level(const Mipmap *mipmap, float area_per_pixel);

/* Bilinear; 0 to 1. V runs upwards, and the texture repeats. Unless it `tiles`, its edges stay
 * apart. */
void mipmap_sample(const Image *level, float u, float v, bool tiles, float rgba[4]);
