/* Private to the rasteriser: a few rows of the picture, which one worker draws. */
#pragma once

#include "body/render/triangle.h"

enum { BAND_ROWS = 8 };

typedef struct {
    int left, top, right, bottom; /* the last two are just past it */
} PixelBox;

static inline int band_pixel_within(float position, int size)
{
    return (int)CLAMP(position, 0.0F, (float)size);
}

/* The pixels that a triangle may touch. */
static inline PixelBox band_pixels_of(Triangle triangle, ImageShape shape)
{
    Box box = BOX_EMPTY;
    for (int corner = 0; corner < 3; corner++)
        box_include(&box, triangle.mesh->positions[triangle.corners[corner]]);
    return (PixelBox){
        band_pixel_within(box.low.x, shape.width),
        band_pixel_within(box.low.y, shape.height),
        band_pixel_within(box.high.x + 1, shape.width),
        band_pixel_within(box.high.y + 1, shape.height),
    };
}

typedef struct Band Band;

/* Nothing is drawn outside `visible`, which is the top of the picture. */
Band *band_new(Image *picture, ImageShape visible, int top, const Triangle *triangles);

/* All opaque triangles come before the others. Returns false if there are too many layers. */
bool band_cover(Band *band, uint32_t triangle, bool is_opaque);

/* Writes the rows, and frees the band. Returns whether anything shows in them. */
bool band_finish(Band *band, const uint8_t background[4]);
