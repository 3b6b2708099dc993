#include "image/jpeg2000/encoder/markers.h"

#include "image/jpeg2000/codestream.h"
#include "image/jpeg2000/encoder/packets.h"
#include "image/jpeg2000/profile.h"

enum { COMMENT_IS_TEXT = 1, SOD_SIZE = 2 };

/* Takes the segment's content, and leaves that buffer empty for the next. */
static void write_segment(Buffer *out, unsigned marker, Buffer *content)
{
    buffer_add_be(out, marker, 2);
    buffer_add_be(out, (uint32_t)content->size + 2, 2);
    buffer_add(out, content->data, content->size);
    content->size = 0;
}

static void describe_size(Buffer *siz, const Tile *tile)
{
    buffer_add_be(siz, 0, 2); /* no extensions */
    for (int image_then_tile = 0; image_then_tile < 2; image_then_tile++) {
        buffer_add_be(siz, (uint32_t)tile->size, 4);
        buffer_add_be(siz, (uint32_t)tile->size, 4);
        buffer_add(siz, (uint8_t[8]){0}, 8); /* origin */
    }
    buffer_add_be(siz, IMAGE_RGBAM, 2);
    for (int c = 0; c < IMAGE_RGBAM; c++)
        buffer_add(siz, (uint8_t[]){EIGHT_BITS_UNSIGNED, 1, 1}, 3); /* not subsampled */
}

static void describe_coding(Buffer *cod, const Tile *tile)
{
    buffer_add_u8(cod, 0); /* no precincts, no extra markers */
    buffer_add_u8(cod, ORDER_LRCP);
    buffer_add_be(cod, (uint32_t)tile->layer_count, 2);
    buffer_add_u8(cod, tile->colour_transform);
    buffer_add_u8(cod, (unsigned)tile->levels);
    buffer_add_u8(cod, BLOCK_SIZE_BITS - 2);
    buffer_add_u8(cod, BLOCK_SIZE_BITS - 2);
    buffer_add_u8(cod, 0); /* the plain block coder */
    buffer_add_u8(cod, WAVELET_9_7);
}

static void describe_steps(Buffer *content, const Component *component)
{
    buffer_add_u8(content, GUARD_BITS << 5 | STEPS_DERIVED);
    buffer_add_be(content, (uint32_t)(component->exponent << 11 | component->mantissa), 2);
}

static void write_main_header(Buffer *out, const Tile *tile, Buffer *content)
{
    buffer_add_be(out, MARKER_SOC, 2);
    describe_size(content, tile);
    write_segment(out, MARKER_SIZ, content);
    describe_coding(content, tile);
    write_segment(out, MARKER_COD, content);
    describe_steps(content, &tile->components[0]);
    write_segment(out, MARKER_QCD, content);
    /* Y, Cb and Cr share their steps. */
    for (unsigned c = tile->colour_transform ? IMAGE_RGB : 1; c < IMAGE_RGBAM; c++) {
        buffer_add_u8(content, c);
        describe_steps(content, &tile->components[c]);
        write_segment(out, MARKER_QCC, content);
    }
    buffer_add_be(content, COMMENT_IS_TEXT, 2);
    buffer_add_string(content, PROFILE_RGBAM_COMMENT);
    write_segment(out, MARKER_COM, content);
}

size_t markers_header_size(const Tile *tile)
{
    Buffer header = {0};
    Buffer content = {0};
    write_main_header(&header, tile, &content);
    size_t size = header.size + SOT_SIZE + SOD_SIZE;
    buffer_free(&content);
    buffer_free(&header);
    return size;
}

void markers_write_stream(Buffer *out, const Tile *tile)
{
    Buffer layers[MOST_LAYERS] = {0};
    for (int resolution = 0; resolution <= tile->levels; resolution++)
        for (int c = 0; c < IMAGE_RGBAM; c++)
            packets_write(layers, tile->layer_count, &tile->components[c], resolution);
    size_t size = 0;
    for (int layer = 0; layer < tile->layer_count; layer++)
        size += layers[layer].size;

    Buffer content = {0};
    write_main_header(out, tile, &content);
    buffer_add_be(&content, 0, 2); /* the tile's number */
    buffer_add_be(&content, (uint32_t)(SOT_SIZE + SOD_SIZE + size), 4);
    buffer_add(&content, (uint8_t[]){0, 1}, 2); /* part 0 of 1 */
    write_segment(out, MARKER_SOT, &content);
    buffer_add_be(out, MARKER_SOD, 2);
    for (int layer = 0; layer < tile->layer_count; layer++) {
        buffer_add(out, layers[layer].data, layers[layer].size);
        buffer_free(&layers[layer]);
    }
    buffer_add_be(out, MARKER_EOC, 2);
    buffer_free(&content);
}
