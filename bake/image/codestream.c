#include "bake/image/codestream.h"

#include "core/base/cursor.h"

enum { HAS_PRECINCTS = 1, LARGEST_PRECINCT = 0xff, MOST_LEVELS = 32, SOT_SIZE = 12 };

typedef struct {
    Cursor in;
    ImageShape *shape;
    uint64_t layers;
} Walk;

static bool damaged(Error *err, const char *what)
{
    return FAIL(err, ERROR_INVALID, "damaged JPEG 2000: %s", what);
}

static Cursor next_segment(Cursor *in)
{
    size_t size = cursor_be(in, 2);
    return (Cursor){.rest = cursor_take(in, size - MIN(size, 2))};
}

static uint64_t divide_up(uint64_t a, uint64_t b)
{
    return (a + b - 1) / b;
}

static bool read_size(Cursor siz, ImageShape *shape, Error *err)
{
    enum { RIGHT, BOTTOM, LEFT, TOP, TILE_WIDTH, TILE_HEIGHT, TILE_LEFT, TILE_TOP, FIELD_COUNT };
    uint32_t at[FIELD_COUNT];
    cursor_be(&siz, 2); /* capabilities */
    for (int i = 0; i < FIELD_COUNT; i++)
        at[i] = cursor_be(&siz, 4);
    uint32_t components = cursor_be(&siz, 2);
    if (siz.overrun || at[LEFT] > at[RIGHT] || at[TOP] > at[BOTTOM] || !at[TILE_WIDTH] ||
        !at[TILE_HEIGHT] || at[TILE_LEFT] > at[LEFT] || at[TILE_TOP] > at[TOP])
        return damaged(err, "impossible size");
    if (components < IMAGE_GREY || components > IMAGE_BAKE)
        return FAIL(err, ERROR_INVALID, "a JPEG 2000 image of %u components, where 1 to 5 are read",
                    (unsigned)components);
    if (!codec_set_shape(shape, at[RIGHT] - at[LEFT], at[BOTTOM] - at[TOP], (int)components, err))
        return false;
    uint64_t tiles = divide_up(at[RIGHT] - at[TILE_LEFT], at[TILE_WIDTH]) *
                     divide_up(at[BOTTOM] - at[TILE_TOP], at[TILE_HEIGHT]);
    if (tiles > CODESTREAM_TILE_LIMIT)
        return FAIL(err, ERROR_TOO_LARGE, "more than the limit of %d tiles", CODESTREAM_TILE_LIMIT);
    return true;
}

/* How many cells of 2^x by 2^y cover the image, in all its channels. */
static uint64_t cells(const ImageShape *shape, unsigned x, unsigned y)
{
    return divide_up((uint64_t)shape->width, 1ULL << x) *
           divide_up((uint64_t)shape->height, 1ULL << y) * (uint64_t)shape->channels;
}

static bool check_coding_style(Walk *walk, unsigned marker, Cursor segment, Error *err)
{
    if (marker == MARKER_COC)
        cursor_u8(&segment); /* component */
    bool has_precincts = cursor_u8(&segment) & HAS_PRECINCTS;
    if (marker == MARKER_COD) {
        cursor_u8(&segment); /* progression */
        walk->layers = cursor_be(&segment, 2);
        cursor_u8(&segment); /* colour transform */
    }
    unsigned levels = cursor_u8(&segment);
    unsigned block_x = cursor_u8(&segment) + 2U;
    unsigned block_y = cursor_u8(&segment) + 2U;
    cursor_take(&segment, 2); /* block style, wavelet */
    if (levels > MOST_LEVELS)
        return damaged(err, "too many levels");

    uint64_t blocks = 0;
    uint64_t precincts = 0;
    for (unsigned level = levels + 1; level-- > 0;) {
        unsigned size = has_precincts ? cursor_u8(&segment) : LARGEST_PRECINCT;
        unsigned x = size & 0xf;
        unsigned y = size >> 4;
        precincts += cells(walk->shape, level + x, level + y);
        blocks += cells(walk->shape, level + MIN(x, block_x), level + MIN(y, block_y));
    }
    if (blocks > CODESTREAM_BLOCK_LIMIT || precincts * walk->layers > CODESTREAM_PACKET_LIMIT)
        return FAIL(err, ERROR_TOO_LARGE, "more than the limit of %d code blocks or %d packets",
                    CODESTREAM_BLOCK_LIMIT, CODESTREAM_PACKET_LIMIT);
    return true;
}

/* Reads marker segments, and stops after the marker `last`. */
static bool walk_header(Walk *walk, unsigned last, Error *err)
{
    for (;;) {
        unsigned marker = cursor_be(&walk->in, 2);
        Cursor segment = marker == last ? (Cursor){0} : next_segment(&walk->in);
        if (walk->in.overrun)
            return codec_cut_short("JPEG 2000", err);
        if (marker == last)
            return true;
        if (marker < MARKER_SOC)
            return damaged(err, "a marker is missing");
        if ((marker == MARKER_COD || marker == MARKER_COC) &&
            !check_coding_style(walk, marker, segment, err))
            return false;
    }
}

/* Starts after the first SOT marker. A tile-part of length 0 runs to the end of the stream. */
static bool walk_tiles(Walk *walk, Error *err)
{
    unsigned marker = MARKER_SOT;
    while (marker == MARKER_SOT && !walk->in.overrun) {
        Cursor sot = next_segment(&walk->in);
        cursor_be(&sot, 2); /* tile */
        size_t length = cursor_be(&sot, 4);
        Cursor after = walk->in;
        if (length != SOT_SIZE && !walk_header(walk, MARKER_SOD, err))
            return false;
        if (length == 0) {
            if (bytes_contain(walk->in.rest, "\xff\xd9"))
                return true;
            return codec_cut_short("JPEG 2000", err);
        }
        cursor_take(&after, length - SOT_SIZE);
        walk->in = after;
        marker = cursor_be(&walk->in, 2);
    }
    if (walk->in.overrun)
        return codec_cut_short("JPEG 2000", err);
    return marker == MARKER_EOC || damaged(err, "a tile does not end where it says");
}

bool codestream_probe(Bytes stream, bool whole, ImageShape *shape, Error *err)
{
    Walk walk = {.in = {.rest = stream}, .shape = shape, .layers = 1};
    unsigned first = cursor_be(&walk.in, 2);
    unsigned second = cursor_be(&walk.in, 2);
    Cursor siz = next_segment(&walk.in);
    if (walk.in.overrun)
        return codec_cut_short("JPEG 2000", err);
    if (first != MARKER_SOC || second != MARKER_SIZ)
        return damaged(err, "no codestream");
    if (!read_size(siz, shape, err))
        return false;
    if (!whole)
        return true;
    if (!walk_header(&walk, MARKER_SOT, err))
        return false;
    return walk_tiles(&walk, err);
}
