#include "image/png.h"

#include <png.h>
#include <zlib.h>

#include "core/base/cursor.h"

#define SIGNATURE BYTES_LITERAL("\x89PNG\r\n\x1a\n")

static bool recognises(Bytes file)
{
    return bytes_start_with(file, SIGNATURE);
}

typedef struct {
    Bytes type, data;
} Chunk;

static Chunk next_chunk(Cursor *in)
{
    Chunk chunk;
    size_t size = cursor_be(in, 4);
    chunk.type = cursor_take(in, 4);
    chunk.data = cursor_take(in, size);
    cursor_take(in, 4); /* CRC */
    return chunk;
}

static bool probe(Bytes file, bool whole, ImageFacts *facts, Error *err)
{
    ImageShape *shape = &facts->shape;
    Cursor in = {.rest = bytes_after(file, SIGNATURE.size)};
    Chunk chunk = next_chunk(&in);
    if (in.overrun)
        return codec_cut_short("PNG", err);
    if (!bytes_equal(chunk.type, BYTES_LITERAL("IHDR")))
        return FAIL(err, ERROR_INVALID, "the PNG file does not start with its header");

    Cursor header = {.rest = chunk.data};
    uint32_t width = cursor_be(&header, 4);
    uint32_t height = cursor_be(&header, 4);
    cursor_u8(&header); /* bit depth */
    uint8_t type = cursor_u8(&header);
    if (!codec_set_shape(shape, width, height, type & PNG_COLOR_MASK_COLOR ? IMAGE_RGB : IMAGE_GREY,
                         err))
        return false;

    bool alpha = type & PNG_COLOR_MASK_ALPHA;
    Bytes last = whole ? BYTES_LITERAL("IEND") : BYTES_LITERAL("IDAT");
    while (!in.overrun && !bytes_equal(chunk.type, last)) {
        chunk = next_chunk(&in);
        alpha |= bytes_equal(chunk.type, BYTES_LITERAL("tRNS"));
    }
    shape->channels += alpha;
    if (!(whole && in.overrun))
        return true;
    return codec_cut_short("PNG", err);
}

/* What must be freed after libpng jumps out of read_image(). */
typedef struct {
    Cursor in;
    Error *err;
    Image *image;
    uint8_t *pixels;
    ImageShape shape; /* as the chunks announce it */
    bool keeps_pixels;
    size_t allowed; /* how much more may be read for the row in hand */
} Reading;

/* After the last row, libpng would inflate whatever else there is, a thousand bytes for each. */
#define SPARE_BYTES (64 * KIB)

static void on_read_error(png_struct *png, const char *message)
{
    const Reading *reading = png_get_error_ptr(png);
    error_set(reading->err, ERROR_INVALID, "damaged PNG: %s", message);
    png_longjmp(png, 1);
}

static void on_warning(png_struct *png, const char *message)
{
    (void)png, (void)message;
}

static void on_read(png_struct *png, uint8_t *out, size_t size)
{
    Reading *reading = png_get_io_ptr(png);
    cursor_read(&reading->in, out, size);
    if (reading->in.overrun)
        png_error(png, "cut short");
    if (size > reading->allowed)
        png_error(png, "it has far more data than its pixels need");
    reading->allowed -= size;
}

static void read_image(png_struct *png, png_info *info, Reading *reading)
{
    png_set_read_fn(png, reading, on_read);
    /* Text and profiles would be inflated for nothing. This keeps tRNS. */
    png_set_keep_unknown_chunks(png, PNG_HANDLE_CHUNK_NEVER, NULL, -1);
    png_read_info(png, info);
    png_set_expand(png);
    png_set_scale_16(png);
    int passes = png_set_interlace_handling(png);
    png_read_update_info(png, info);

    ImageShape shape = {(int)png_get_image_width(png, info), (int)png_get_image_height(png, info),
                        png_get_channels(png, info)};
    /* libpng drops a transparency chunk that is damaged or misplaced, and only warns. */
    if (shape.channels != reading->shape.channels)
        png_error(png, "its transparency chunk cannot be used");
    size_t pitch = png_get_rowbytes(png, info);
    bool interlaced = passes > 1 && reading->keeps_pixels;
    if (reading->keeps_pixels)
        reading->image = image_new(shape);
    reading->pixels = memory_new(interlaced ? (size_t)shape.height : 1, pitch);
    for (int pass = 1; pass <= passes; pass++) {
        for (int y = 0; y < shape.height; y++) {
            uint8_t *row = reading->pixels + (interlaced ? (size_t)y * pitch : 0);
            reading->allowed = 16 * pitch + SPARE_BYTES;
            png_read_row(png, row, NULL);
            if (pass == passes && reading->keeps_pixels)
                image_set_row(reading->image, y, row);
        }
    }
}

static bool try_read_image(png_struct *png, png_info *info, Reading *reading)
{
    if (setjmp(png_jmpbuf(png)))
        return false;
    read_image(png, info, reading);
    return true;
}

static bool read_file(Bytes file, Reading *reading, Error *err)
{
    ImageFacts facts;
    if (!probe(file, true, &facts, err))
        return false;
    reading->shape = facts.shape;
    reading->in = (Cursor){.rest = file};
    reading->allowed = file.size;
    reading->err = err;
    png_struct *png = memory_check(
        png_create_read_struct(PNG_LIBPNG_VER_STRING, reading, on_read_error, on_warning));
    png_info *info = memory_check(png_create_info_struct(png));
    bool ok = try_read_image(png, info, reading);
    png_destroy_read_struct(&png, &info, NULL);
    free(reading->pixels);
    return ok;
}

static Image *decode(Bytes file, Shortcuts shortcuts, Pool *pool, Error *err)
{
    (void)shortcuts, (void)pool;
    Reading reading = {.keeps_pixels = true};
    if (read_file(file, &reading, err))
        return reading.image;
    shared_release(reading.image);
    return NULL;
}

static bool check(Bytes file, double deadline, Error *err)
{
    (void)deadline; /* it takes no longer than reading the file */
    return read_file(file, &(Reading){0}, err);
}

const Codec png_codec = {"png", recognises, probe, decode, check};

static void on_write(png_struct *png, uint8_t *data, size_t size)
{
    buffer_add(png_get_io_ptr(png), data, size);
}

static void on_flush(png_struct *png)
{
    (void)png;
}

/* Writing to memory can fail only for lack of it, and then libpng aborts as this project does. */
void png_write(Buffer *out, const Image *image)
{
    static const int types[] = {
        [IMAGE_GREY] = PNG_COLOR_TYPE_GRAY,
        [IMAGE_GREY_ALPHA] = PNG_COLOR_TYPE_GRAY_ALPHA,
        [IMAGE_RGB] = PNG_COLOR_TYPE_RGB,
        [IMAGE_RGBA] = PNG_COLOR_TYPE_RGB_ALPHA,
    };
    ImageShape shape = image->shape;
    png_struct *png =
        memory_check(png_create_write_struct(PNG_LIBPNG_VER_STRING, NULL, NULL, NULL));
    png_info *info = memory_check(png_create_info_struct(png));
    png_set_write_fn(png, out, on_write, on_flush);
    png_set_IHDR(png, info, (uint32_t)shape.width, (uint32_t)shape.height, 8, types[shape.channels],
                 PNG_INTERLACE_NONE, PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
    png_set_filter(png, PNG_FILTER_TYPE_BASE, PNG_FILTER_UP);
    png_set_compression_level(png, Z_BEST_SPEED);
    png_set_compression_strategy(png, Z_RLE);
    png_write_info(png, info);

    uint8_t *row = memory_new((size_t)shape.width, IMAGE_RGBA);
    for (int y = 0; y < shape.height; y++) {
        image_get_row(image, y, row);
        png_write_row(png, row);
    }
    free(row);
    png_write_end(png, info);
    png_destroy_write_struct(&png, &info);
}
