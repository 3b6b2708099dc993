/*
 * An image laid over a square frame, one strip of rows at a time: halved while it is larger than
 * the frame, then stretched bilinearly with its edges clamped.
 */
#pragma once

#include "bake/compose/kernels.h"
#include "image/image.h"

/* What depends only on the two sizes, and so serves every plane and strip. */
typedef struct {
    ImageShape source;
    int halvings;
    int width, height; /* after halving */
    int frame_size;
    Taps taps;
} Stretch;

const Stretch *stretch_new(Arena *arena, ImageShape source, int frame_size);

/* Some rows of the frame, and one thread's scratch memory for them. */
typedef struct {
    const Kernels *kernels;
    int top, rows;
    Buffer narrow, wide;
} Strip;

void strip_free(Strip *strip);

/* One plane's pixels over a strip. Where they are all the same there are none, only a value. */
typedef struct {
    const uint8_t *pixels;
    uint8_t value;
} Samples;

/*
 * `ramp`, if given, maps the plane's bytes first, and must never fall. The result is in `out`, or
 * in the plane itself if nothing had to be done.
 */
Samples stretch_sample(const Stretch *stretch, Strip *strip, const uint8_t *plane,
                       const uint8_t *ramp, uint8_t *out);
