#include "image/image.h"

#include <string.h>

size_t image_area(ImageShape shape)
{
    return (size_t)shape.width * (size_t)shape.height;
}

size_t image_samples(ImageShape shape)
{
    return image_area(shape) * (size_t)shape.channels;
}

Image *image_new(ImageShape shape)
{
    size_t area = image_area(shape);
    size_t pitch = (area + IMAGE_SLACK + CACHE_LINE - 1) / CACHE_LINE * CACHE_LINE;
    Image *image = shared_new(sizeof *image + CACHE_LINE + pitch * (size_t)shape.channels);
    uint8_t *first = memory_align(image + 1);
    image->shape = shape;
    for (int c = 0; c < IMAGE_RGBAM; c++) {
        image->planes[c] = c < shape.channels ? first + pitch * (size_t)c : NULL;
        if (image->planes[c])
            memset(image->planes[c] + area, 0, IMAGE_SLACK);
    }
    return image;
}

bool image_has_alpha(ImageShape shape)
{
    return shape.channels != IMAGE_GREY && shape.channels != IMAGE_RGB;
}

const uint8_t *image_colour_plane(const Image *image, int plane)
{
    return image->planes[image->shape.channels < IMAGE_RGB ? 0 : plane];
}

const uint8_t *image_alpha_plane(const Image *image)
{
    return image->planes[image->shape.channels == IMAGE_GREY_ALPHA ? 1 : PLANE_ALPHA];
}

Image image_view(const Image *image, int first_plane, int channels)
{
    Image view = {.shape = {image->shape.width, image->shape.height, channels}};
    memcpy(view.planes, image->planes + first_plane, (size_t)channels * sizeof *view.planes);
    return view;
}

void image_get_row(const Image *image, int y, uint8_t *pixels)
{
    size_t width = (size_t)image->shape.width;
    size_t channels = (size_t)image->shape.channels;
    for (size_t c = 0; c < channels; c++) {
        const uint8_t *row = image->planes[c] + (size_t)y * width;
        for (size_t x = 0; x < width; x++)
            pixels[x * channels + c] = row[x];
    }
}

void image_set_row(Image *image, int y, const uint8_t *pixels)
{
    size_t width = (size_t)image->shape.width;
    size_t channels = (size_t)image->shape.channels;
    for (size_t c = 0; c < channels; c++) {
        uint8_t *row = image->planes[c] + (size_t)y * width;
        for (size_t x = 0; x < width; x++)
            row[x] = pixels[x * channels + c];
    }
}
