#include "image/jpeg2000/jp2.h"

#include "core/base/cursor.h"

enum { BOX_HEADER_SIZE = 8, BOX_TO_END = 0, BOX_LONG_SIZE = 1 };

bool jp2_recognises(Bytes file)
{
    return bytes_start_with(file, BYTES_LITERAL("\0\0\0\x0cjP  \r\n\x87\n"));
}

typedef struct {
    Bytes type, content; /* as far as the file goes */
} Jp2Box;

static Jp2Box next_box(Cursor *in)
{
    size_t size = cursor_be(in, 4);
    Jp2Box box = {cursor_take(in, 4)};
    size_t header_size = BOX_HEADER_SIZE;
    if (size == BOX_LONG_SIZE) {
        cursor_take(in, 4); /* the high half is 0 within the size limit */
        size = cursor_be(in, 4);
        header_size += sizeof(uint64_t);
    }
    in->overrun |= size != BOX_TO_END && size < header_size;
    box.content = cursor_take(in, size == BOX_TO_END ? in->rest.size
                                                     : MIN(size - header_size, in->rest.size));
    return box;
}

static bool is(Jp2Box box, const char *type)
{
    return bytes_equal(box.type, bytes_of_string(type));
}

/* A palette multiplies the planes. Decoders take one from outside the header too, so all are
 * checked. */
static bool read_palette(Jp2Box box, int *channels, Error *err)
{
    if (!is(box, "pclr"))
        return true;
    Cursor in = {.rest = box.content};
    cursor_be(&in, 2); /* entries */
    *channels = cursor_u8(&in);
    if (*channels < IMAGE_GREY || *channels > IMAGE_RGBAM)
        return FAIL(err, ERROR_INVALID, "a JP2 palette of %d channels", *channels);
    return true;
}

static bool read_header_boxes(Jp2Box box, int *channels, Error *err)
{
    for (Cursor in = {.rest = box.content}; is(box, "jp2h") && !in.overrun;) {
        if (!read_palette(next_box(&in), channels, err))
            return false;
    }
    return read_palette(box, channels, err);
}

bool jp2_survey(Bytes file, CodestreamSurvey *survey, Error *err)
{
    int channels = 0;
    Cursor in = {.rest = file};
    Jp2Box box = next_box(&in);
    for (; !is(box, "jp2c") && !in.overrun; box = next_box(&in)) {
        if (!read_header_boxes(box, &channels, err))
            return false;
    }
    if (!codestream_survey(in.overrun ? (Bytes){0} : box.content, (CodestreamListener){0}, survey,
                           err))
        return false;
    survey->usable_size += (size_t)(box.content.data - file.data);
    if (channels > 0)
        survey->shape.channels = channels;
    return true;
}
