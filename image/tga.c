#include "image/tga.h"

#include <string.h>

#include "core/base/cursor.h"

enum {
    TYPE_MAPPED = 1,
    TYPE_COLOUR = 2,
    TYPE_GREY = 3,
    TYPE_RUN_LENGTH = 8,
    FROM_RIGHT = 0x10,
    FROM_TOP = 0x20,
    PACKET_REPEATS = 0x80,
    LONGEST_PACKET = 128,
};

typedef struct {
    int type;
    bool run_length;
    uint32_t width, height;
    uint8_t descriptor;
    size_t pixel_size;  /* in the file */
    size_t colour_size; /* of a pixel, or of a map entry */
    size_t map_first;
    Bytes map;
    Cursor pixels;
} Header;

static bool read_header(Bytes file, Header *header)
{
    Cursor in = {.rest = file};
    size_t comment_size = cursor_u8(&in);
    uint8_t has_map = cursor_u8(&in);
    uint8_t type = cursor_u8(&in);
    header->type = type & ~TYPE_RUN_LENGTH;
    header->run_length = type & TYPE_RUN_LENGTH;
    header->map_first = cursor_le(&in, 2);
    size_t map_count = cursor_le(&in, 2);
    size_t entry_size = (cursor_u8(&in) + 7U) / 8;
    cursor_take(&in, 4); /* position on screen */
    header->width = cursor_le(&in, 2);
    header->height = cursor_le(&in, 2);
    unsigned depth = cursor_u8(&in);
    header->descriptor = cursor_u8(&in);
    header->pixel_size = (depth + 7) / 8;
    header->colour_size = header->type == TYPE_MAPPED ? entry_size : header->pixel_size;

    bool narrow = depth == 8 || depth == 16;
    bool colour = header->colour_size >= 2 && header->colour_size <= 4;
    bool valid = !in.overrun && has_map <= 1 &&
                 ((header->type == TYPE_GREY && narrow) ||
                  (header->type == TYPE_MAPPED && narrow && colour && has_map) ||
                  (header->type == TYPE_COLOUR && colour && (depth % 8 == 0 || depth == 15)));
    cursor_take(&in, comment_size);
    header->map = cursor_take(&in, has_map ? map_count * entry_size : 0);
    header->pixels = in;
    return valid;
}

static bool recognises(Bytes file)
{
    Header header;
    return read_header(file, &header);
}

static int channels_of(const Header *header)
{
    if (header->type == TYPE_GREY)
        return (int)header->pixel_size;
    return header->colour_size == 4 ? IMAGE_RGBA : IMAGE_RGB;
}

/* Expands the pixels into `out` in file order, or with no `out` only walks them. */
static bool unpack(const Header *header, uint8_t *out)
{
    Cursor in = header->pixels;
    size_t size = header->pixel_size;
    for (size_t left = (size_t)header->width * header->height; left > 0 && !in.overrun;) {
        unsigned packet = header->run_length ? cursor_u8(&in) : 0;
        size_t count = header->run_length ? MIN(packet % LONGEST_PACKET + 1, left) : left;
        Bytes data = cursor_take(&in, packet & PACKET_REPEATS ? size : count * size);
        left -= count;
        if (!out || in.overrun)
            continue;
        if (data.size == 1)
            memset(out, data.data[0], count);
        else
            for (size_t done = 0; done < count * size; done += data.size)
                memcpy(out + done, data.data, data.size);
        out += count * size;
    }
    return !in.overrun;
}

static bool probe(Bytes file, bool whole, ImageFacts *facts, Error *err)
{
    ImageShape *shape = &facts->shape;
    Header header;
    read_header(file, &header);
    if (!codec_set_shape(shape, header.width, header.height, channels_of(&header), err))
        return false;
    if (!whole || unpack(&header, NULL))
        return true;
    return codec_cut_short("TGA", err);
}

/* To R, G, B and perhaps A. An index outside the map gives black. */
static void convert_pixel(const Header *header, const uint8_t *pixel, uint8_t *out)
{
    uint8_t entry[4];
    if (header->type == TYPE_MAPPED) {
        size_t index = pixel[0] | (header->pixel_size == 2 ? (size_t)pixel[1] << 8 : 0);
        Cursor map = {.rest = header->map};
        cursor_take(&map, (index - header->map_first) * header->colour_size);
        cursor_read(&map, entry, header->colour_size);
        pixel = entry;
    }
    for (int c = 0; c < IMAGE_RGB; c++) {
        unsigned five_bits = (unsigned)(pixel[0] | pixel[1] << 8) >> (10 - 5 * c) & 31;
        out[c] = header->colour_size == 2 ? (uint8_t)((five_bits * 255 + 15) / 31) : pixel[2 - c];
    }
    if (header->colour_size == 4)
        out[PLANE_ALPHA] = pixel[3];
}

static void convert_row(const Header *header, const uint8_t *in, uint8_t *out)
{
    size_t channels = (size_t)channels_of(header);
    bool mirrored = header->descriptor & FROM_RIGHT;
    for (size_t x = 0; x < header->width; x++, in += header->pixel_size) {
        uint8_t *pixel = out + (mirrored ? header->width - 1 - x : x) * channels;
        if (header->type == TYPE_GREY)
            memcpy(pixel, in, channels);
        else
            convert_pixel(header, in, pixel);
    }
}

static Image *decode(Bytes file, Shortcuts shortcuts, Pool *pool, Error *err)
{
    (void)shortcuts, (void)pool, (void)err;
    Header header;
    read_header(file, &header);
    Image *image =
        image_new((ImageShape){(int)header.width, (int)header.height, channels_of(&header)});
    size_t pitch = header.width * header.pixel_size;
    uint8_t *pixels = memory_new(header.height, pitch);
    uint8_t *row = memory_new(header.width, IMAGE_RGBA);
    unpack(&header, pixels);
    for (size_t n = 0; n < header.height; n++) {
        size_t y = header.descriptor & FROM_TOP ? n : header.height - 1 - n;
        if (image->shape.channels == IMAGE_GREY && !(header.descriptor & FROM_RIGHT)) {
            memcpy(image->planes[0] + y * pitch, pixels + n * pitch, pitch);
        } else {
            convert_row(&header, pixels + n * pitch, row);
            image_set_row(image, (int)y, row);
        }
    }
    free(row);
    free(pixels);
    return image;
}

const Codec tga_codec = {"tga", recognises, probe, decode};

static void write_row(Buffer *out, const uint8_t *row, size_t width, size_t size)
{
    for (size_t x = 0, count; x < width; x += count) {
        const uint8_t *first = row + x * size;
        size_t most = MIN(width - x, LONGEST_PACKET);
        bool repeats = most > 1 && memcmp(first, first + size, size) == 0;
        count = 1;
        while (count < most &&
               (memcmp(first + (count - 1) * size, first + count * size, size) == 0) == repeats)
            count++;
        buffer_add_u8(out, (unsigned)(count - 1) | (repeats ? PACKET_REPEATS : 0));
        buffer_add(out, first, repeats ? size : count * size);
    }
}

void tga_write(Buffer *out, const Image *image)
{
    ImageShape shape = image->shape;
    Image swapped = image_view(image, 0, shape.channels);
    if (shape.channels >= IMAGE_RGB) {
        swapped.planes[PLANE_RED] = image->planes[PLANE_BLUE];
        swapped.planes[PLANE_BLUE] = image->planes[PLANE_RED];
    }
    uint8_t start[12] = {[2] = TYPE_RUN_LENGTH |
                               (shape.channels < IMAGE_RGB ? TYPE_GREY : TYPE_COLOUR)};
    buffer_add(out, start, sizeof start);
    buffer_add_le(out, (uint32_t)shape.width, 2);
    buffer_add_le(out, (uint32_t)shape.height, 2);
    buffer_add_u8(out, 8U * (unsigned)shape.channels);
    buffer_add_u8(out, FROM_TOP | (image_has_alpha(shape) ? 8 : 0));

    uint8_t *row = memory_new((size_t)shape.width, IMAGE_RGBA);
    for (int y = 0; y < shape.height; y++) {
        image_get_row(&swapped, y, row);
        write_row(out, row, (size_t)shape.width, (size_t)shape.channels);
    }
    free(row);
}
