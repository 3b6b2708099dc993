/* A texture at every size down to one pixel, so that a small picture does not sparkle. */
#pragma once

#include "body/attachment/material.h"
#include "image/image.h"

enum { MIPMAP_MOST_LEVELS = 13 };

typedef struct {
    const Image *levels[MIPMAP_MOST_LEVELS];
    int count;
} Mipmap;

/* Returns a new image of half the size, without a bake's fifth channel. */
Image *mipmap_halve(const Image *image);

const Mipmap *mipmap_new(Arena *arena, const Image *image); /* borrows the image */

/* What a pixel covers of a texture: its middle, and the steps to the next pixels. */
typedef struct {
    Uv middle, across, down;
} Footprint;

/*
 * The mean over it, from 0 to 1. V runs upwards, and the texture repeats. Unless it `tiles`, its
 * edges stay apart.
 */
void mipmap_sample(const Mipmap *mipmap, Footprint footprint, bool tiles, float rgba[4]);

/* The alpha of the nearest texel of a small level. */
float mipmap_rough_alpha(const Mipmap *mipmap, Uv point);
