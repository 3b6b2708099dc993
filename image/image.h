/* Pixels: 8 bits a channel, one plane for each, top row first. Release with shared_release(). */
#pragma once

#include "core/base/shared.h"

enum {
    IMAGE_SIDE_LIMIT = 4096,
    IMAGE_SLACK = 32, /* readable bytes after each plane, for vector loads */
};

/* The number of channels says what they are. The fifth is a mask. */
enum { IMAGE_GREY = 1, IMAGE_GREY_ALPHA, IMAGE_RGB, IMAGE_RGBA, IMAGE_RGBAM };

/* The planes of IMAGE_RGB and up. */
enum { PLANE_RED, PLANE_GREEN, PLANE_BLUE, PLANE_ALPHA, PLANE_MASK };

typedef struct {
    int width, height, channels;
} ImageShape;

typedef struct {
    Shared shared;
    ImageShape shape;
    uint8_t *planes[IMAGE_RGBAM];
} Image;

Image *image_new(ImageShape shape) ALLOCATOR; /* the pixels are not initialised */

size_t image_area(ImageShape shape);
size_t image_samples(ImageShape shape); /* in all its channels */
bool image_has_alpha(ImageShape shape);
const uint8_t *image_colour_plane(const Image *image, int plane); /* grey serves for all three */
const uint8_t *image_alpha_plane(const Image *image);             /* NULL if it has none */

/* Some of an image's planes as an image of their own, which borrows them. */
Image image_view(const Image *image, int first_plane, int channels);

/* One row to and from pixels with their channels side by side. */
void image_get_row(const Image *image, int y, uint8_t *pixels);
void image_set_row(Image *image, int y, const uint8_t *pixels);
