#include "image/jpeg2000/decoder/header.h"

#include <string.h>

#include "core/base/cursor.h"

enum { MANTISSA_BITS = 11, SMALLEST_BLOCK_BITS = 2 };

/* Each of the functions that read a segment returns whether the stream can still be common. */
typedef struct {
    Header *header;
    Coding codings[IMAGE_RGBAM];
    int parts_begun;
} Reader;

static int component_count(const Reader *reader)
{
    return reader->header->survey.shape.channels;
}

static bool read_size(const Reader *reader, Cursor *in)
{
    cursor_be(in, 2); /* capabilities */
    uint32_t width = cursor_be(in, 4);
    uint32_t height = cursor_be(in, 4);
    bool is_common = bytes_equal(cursor_take(in, 8), (Bytes){(uint8_t[8]){0}, 8}); /* origin */
    is_common &= cursor_be(in, 4) >= width;
    is_common &= cursor_be(in, 4) >= height;
    cursor_take(in, 8 + 2); /* the tiles' origin, which is not beyond the image's; components */
    for (int c = 0; c < component_count(reader); c++)
        is_common &=
            bytes_equal(cursor_take(in, 3), (Bytes){(uint8_t[]){EIGHT_BITS_UNSIGNED, 1, 1}, 3});
    return is_common;
}

static bool read_coding(Cursor *in, unsigned style, Coding *coding)
{
    *coding = (Coding){.levels = cursor_u8(in)};
    unsigned block_width = cursor_u8(in) + SMALLEST_BLOCK_BITS;
    unsigned block_height = cursor_u8(in) + SMALLEST_BLOCK_BITS;
    unsigned block_style = cursor_u8(in);
    coding->wavelet = cursor_u8(in);
    if (coding->levels > MOST_LEVELS || MAX(block_width, block_height) > BLOCK_SIZE_BITS ||
        block_style != 0 || coding->wavelet > WAVELET_5_3)
        return false;
    coding->block_width = (uint8_t)block_width;
    coding->block_height = (uint8_t)block_height;
    for (int resolution = 0; resolution <= coding->levels; resolution++) {
        uint8_t size = style & STYLE_PRECINCTS ? cursor_u8(in) : LARGEST_PRECINCT;
        coding->precincts[resolution] = size;
        /* A band has half of its resolution's precinct, which must still be a sample. */
        if (resolution > 0 && (size % 16 == 0 || size / 16 == 0))
            return false;
    }
    return true;
}

static bool read_default_coding(Reader *reader, Cursor *in)
{
    Header *header = reader->header;
    header->style = cursor_u8(in);
    header->order = cursor_u8(in);
    header->layers = (int)cursor_be(in, 2);
    unsigned colour_transform = cursor_u8(in);
    header->colour_transform = colour_transform;
    bool is_common = read_coding(in, header->style, &reader->codings[0]);
    for (int c = 1; c < IMAGE_RGBAM; c++)
        reader->codings[c] = reader->codings[0];
    unsigned known_styles = STYLE_PRECINCTS | STYLE_PACKET_STARTS | STYLE_HEADER_ENDS;
    return is_common && (header->style & ~known_styles) == 0 && header->order <= ORDER_CPRL &&
           colour_transform <= (component_count(reader) >= IMAGE_RGB);
}

static bool read_component_coding(Reader *reader, Cursor *in)
{
    int component = cursor_u8(in);
    unsigned style = cursor_u8(in);
    if (component >= component_count(reader))
        return false;
    return read_coding(in, style, &reader->codings[component]);
}

static bool read_quantisation(Cursor *in, Quantisation *quantisation)
{
    unsigned first = cursor_u8(in);
    unsigned style = first % 32;
    *quantisation = (Quantisation){.guard_bits = (int)first / 32};
    int most = style == STEPS_DERIVED ? 1 : MOST_BANDS;
    for (; in->rest.size > 0 && quantisation->count < most; quantisation->count++) {
        unsigned step =
            style == STEPS_NONE ? cursor_u8(in) / 8U << MANTISSA_BITS : cursor_be(in, 2);
        quantisation->steps[quantisation->count].exponent = (uint16_t)(step >> MANTISSA_BITS);
        quantisation->steps[quantisation->count].mantissa = step % (1 << MANTISSA_BITS);
    }
    if (style != STEPS_DERIVED || quantisation->count == 0)
        return style <= STEPS_LISTED;

    /* Equation E-5: each finer level has a step twice as large. */
    for (int band = 1; band < MOST_BANDS; band++) {
        int exponent = quantisation->steps[0].exponent - (band - 1) / 3;
        quantisation->steps[band].exponent = (uint16_t)MAX(exponent, 0);
        quantisation->steps[band].mantissa = quantisation->steps[0].mantissa;
    }
    quantisation->count = MOST_BANDS;
    return true;
}

static bool read_default_quantisation(Header *header, Cursor *in)
{
    bool is_common = read_quantisation(in, &header->quantisation[0]);
    for (int c = 1; c < IMAGE_RGBAM; c++)
        header->quantisation[c] = header->quantisation[0];
    return is_common;
}

static bool read_component_quantisation(const Reader *reader, Cursor *in)
{
    int component = cursor_u8(in);
    if (component >= component_count(reader))
        return false;
    return read_quantisation(in, &reader->header->quantisation[component]);
}

static bool read_part_start(Reader *reader, Cursor *in)
{
    unsigned tile = cursor_be(in, 2);
    cursor_be(in, 4); /* length */
    int part = cursor_u8(in);
    unsigned part_count = cursor_u8(in); /* 0 if the writer did not say */
    bool is_next = part == reader->parts_begun++ && part < HEADER_MOST_PARTS;
    return tile == 0 && is_next && (part_count == 0 || (unsigned)part < part_count);
}

static bool add_part(Header *header, Cursor *in)
{
    if (header->part_count == HEADER_MOST_PARTS)
        return false;
    header->parts[header->part_count++] = cursor_take(in, in->rest.size);
    return true;
}

static bool read_segment(Reader *reader, unsigned marker, Cursor *in)
{
    switch (marker) {
    case MARKER_SIZ:
        return read_size(reader, in);
    case MARKER_COD:
        return read_default_coding(reader, in);
    case MARKER_COC:
        return read_component_coding(reader, in);
    case MARKER_QCD:
        return read_default_quantisation(reader->header, in);
    case MARKER_QCC:
        return read_component_quantisation(reader, in);
    case MARKER_SOT:
        return read_part_start(reader, in);
    case MARKER_SOD:
        return add_part(reader->header, in);
    case MARKER_COM:
    case MARKER_TLM:
    case MARKER_PLM:
    case MARKER_PLT:
        cursor_take(in, in->rest.size);
        return true;
    default:
        return false;
    }
}

static void hear(void *self, unsigned marker, Bytes content)
{
    Reader *reader = self;
    Header *header = reader->header;
    Cursor in = {.rest = content};
    if (header->is_common)
        header->is_common = read_segment(reader, marker, &in);
    header->is_common &= !in.overrun && in.rest.size == 0;
}

bool header_read(Bytes stream, Header *header, Error *err)
{
    *header = (Header){.is_common = true};
    Reader reader = {header};
    if (!codestream_survey(stream, (CodestreamListener){hear, &reader}, &header->survey, err))
        return false;
    header->coding = reader.codings[0];
    header->is_common &= header->layers > 0;
    int band_count = resolution_first_band(header->coding.levels + 1);
    for (int c = 0; c < component_count(&reader); c++) {
        header->is_common &= memcmp(&reader.codings[c], &header->coding, sizeof(Coding)) == 0;
        header->is_common &= header->quantisation[c].count >= band_count;
    }
    return true;
}
