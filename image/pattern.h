/* Images drawn by formula. */
#pragma once

#include "image/image.h"

typedef struct {
    float red, green, blue, alpha; /* 0 to 1; a grey image takes red */
} Ink;

/* x runs from 0 at the left to 1, and y from 0 at the top. */
typedef Ink Pattern(float x, float y);

Image *pattern_draw(Pattern *pattern, int size, int channels);

Ink pattern_grey(float grey, float alpha);
float pattern_noise(float x, float y); /* 0 to 1, smooth, with one feature in each unit square */
float pattern_ease(float from, float to, float x); /* 0 at `from` to 1 at `to`, smoothly */
