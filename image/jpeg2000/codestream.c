#include "image/jpeg2000/codestream.h"

#include <string.h>

#include "core/base/cursor.h"
#include "core/base/file.h"

enum { STANDARD_LEVEL_LIMIT = 32, BARE_MARKERS = 16, PROGRESSION_CHANGE_SIZE = 7 };

/* Any tile or component may have the worst of each of these, so they are multiplied as they are. */
typedef struct {
    Bytes stream;
    Cursor in;
    CodestreamSurvey *survey;
    CodestreamListener listener;
    uint64_t tiles, layers, precincts, blocks, progressions;
    bool has_data;
    bool has_packed_headers;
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

static void tell(const Walk *walk, unsigned marker, Bytes content)
{
    if (walk->listener.hear)
        walk->listener.hear(walk->listener.self, marker, content);
}

static uint64_t divide_up(uint64_t a, uint64_t b)
{
    return (a + b - 1) / b;
}

static bool read_size(Walk *walk, Cursor siz, Error *err)
{
    ImageShape *shape = &walk->survey->shape;
    enum { RIGHT, BOTTOM, LEFT, TOP, TILE_WIDTH, TILE_HEIGHT, TILE_LEFT, TILE_TOP, FIELD_COUNT };
    uint32_t at[FIELD_COUNT];
    cursor_be(&siz, 2); /* capabilities */
    for (int i = 0; i < FIELD_COUNT; i++)
        at[i] = cursor_be(&siz, 4);
    uint32_t components = cursor_be(&siz, 2);
    if (siz.overrun || at[LEFT] > at[RIGHT] || at[TOP] > at[BOTTOM] || !at[TILE_WIDTH] ||
        !at[TILE_HEIGHT] || at[TILE_LEFT] > at[LEFT] || at[TILE_TOP] > at[TOP])
        return damaged(err, "impossible size");
    if (components < IMAGE_GREY || components > IMAGE_RGBAM)
        return FAIL(err, ERROR_INVALID, "a JPEG 2000 image of %u components, where 1 to 5 are read",
                    (unsigned)components);
    if (!codec_set_shape(shape, at[RIGHT] - at[LEFT], at[BOTTOM] - at[TOP], (int)components, err))
        return false;
    walk->tiles = divide_up(at[RIGHT] - at[TILE_LEFT], at[TILE_WIDTH]) *
                  divide_up(at[BOTTOM] - at[TILE_TOP], at[TILE_HEIGHT]);
    if (walk->tiles > CODESTREAM_TILE_LIMIT)
        return FAIL(err, ERROR_TOO_LARGE, "more than the limit of %d tiles", CODESTREAM_TILE_LIMIT);
    return true;
}

/* How many cells of 2^x by 2^y cover the image, in all its channels. */
static uint64_t cells(const ImageShape *shape, unsigned x, unsigned y)
{
    return divide_up((uint64_t)shape->width, 1ULL << x) *
           divide_up((uint64_t)shape->height, 1ULL << y) * (uint64_t)shape->channels;
}

static bool check_work(const Walk *walk, Error *err)
{
    uint64_t rounds = walk->layers * MAX(walk->progressions, 1);
    if (walk->blocks > CODESTREAM_BLOCK_LIMIT || walk->precincts * rounds > CODESTREAM_PACKET_LIMIT)
        return FAIL(err, ERROR_TOO_LARGE, "more than the limit of %d code blocks or %d packets",
                    CODESTREAM_BLOCK_LIMIT, CODESTREAM_PACKET_LIMIT);
    if (walk->blocks * walk->layers > CODESTREAM_VISIT_LIMIT)
        return FAIL(err, ERROR_TOO_LARGE, "more than the limit of %d code blocks times layers",
                    CODESTREAM_VISIT_LIMIT);
    return true;
}

static bool read_coding_style(Walk *walk, unsigned marker, Cursor segment, Error *err)
{
    if (marker == MARKER_COC)
        cursor_u8(&segment); /* component */
    bool has_precincts = cursor_u8(&segment) & STYLE_PRECINCTS;
    if (marker == MARKER_COD) {
        cursor_u8(&segment); /* progression */
        uint64_t layers = cursor_be(&segment, 2);
        walk->layers = MAX(walk->layers, layers);
        cursor_u8(&segment); /* colour transform */
    }
    unsigned levels = cursor_u8(&segment);
    unsigned block_x = cursor_u8(&segment) + 2U;
    unsigned block_y = cursor_u8(&segment) + 2U;
    cursor_take(&segment, 2); /* block style, wavelet */
    if (levels > STANDARD_LEVEL_LIMIT)
        return damaged(err, "too many levels");

    /* However small a tile is, it has a precinct at every level, and a block in every band. */
    const ImageShape *shape = &walk->survey->shape;
    uint64_t least = walk->tiles * (uint64_t)shape->channels;
    uint64_t blocks = 0;
    uint64_t precincts = 0;
    for (unsigned level = levels + 1; level-- > 0;) {
        unsigned size = has_precincts ? cursor_u8(&segment) : LARGEST_PRECINCT;
        unsigned x = size & 0xf;
        unsigned y = size >> 4;
        precincts += MAX(cells(shape, level + x, level + y), least);

        /* Above the lowest resolution there are three bands, with half of its size and precincts.
         */
        unsigned halvings = level < levels;
        unsigned across = level + MIN(MAX(x, halvings), block_x + halvings);
        unsigned down = level + MIN(MAX(y, halvings), block_y + halvings);
        blocks += (halvings ? 3 : 1) * MAX(cells(shape, across, down), least);
    }
    walk->precincts = MAX(walk->precincts, precincts);
    walk->blocks = MAX(walk->blocks, blocks);
    walk->survey->levels = MIN(walk->survey->levels, (int)levels);
    return true;
}

/* Reads marker segments, and stops after the marker `last`. */
static bool walk_header(Walk *walk, unsigned last, Error *err)
{
    uint64_t progressions = 0;
    for (;;) {
        unsigned marker = cursor_be(&walk->in, 2);
        bool is_bare = marker == last || marker - MARKER_FIRST_BARE < BARE_MARKERS;
        Cursor segment = is_bare ? (Cursor){0} : next_segment(&walk->in);
        if (walk->in.overrun)
            return codec_cut_short("JPEG 2000", err);
        if (marker == last)
            return check_work(walk, err);
        if (marker < MARKER_FIRST_BARE)
            return damaged(err, "a marker is missing");
        if (!is_bare)
            tell(walk, marker, segment.rest);
        walk->has_packed_headers |= marker == MARKER_PPM || marker == MARKER_PPT;
        if (marker == MARKER_POC) {
            progressions += segment.rest.size / PROGRESSION_CHANGE_SIZE;
            walk->progressions = MAX(walk->progressions, progressions);
        }
        if ((marker == MARKER_COD || marker == MARKER_COC) &&
            !read_coding_style(walk, marker, segment, err))
            return false;
    }
}

static size_t position_of(const Walk *walk)
{
    return walk->stream.size - walk->in.rest.size;
}

static bool has_more_than_zeros(Bytes data)
{
    for (size_t i = 0; i < data.size; i++)
        if (data.data[i])
            return true;
    return false;
}

/* Starts after its SOT marker. A length of 0 means that it runs to the end of the stream. */
static bool walk_tile_part(Walk *walk, Error *err)
{
    size_t start = position_of(walk) - 2;
    Cursor sot = next_segment(&walk->in);
    if (!walk->in.overrun)
        tell(walk, MARKER_SOT, sot.rest);
    cursor_be(&sot, 2); /* tile */
    size_t length = cursor_be(&sot, 4);
    if (length != SOT_SIZE && !walk_header(walk, MARKER_SOD, err))
        return false;
    size_t header = position_of(walk) - start;
    if (length > 0 && length < header)
        return damaged(err, "a tile is shorter than its header");
    /* OpenJPEG allocates what a tile claims, even if the file is cut short long before that. */
    if (length > FILE_SIZE_LIMIT)
        return damaged(err, "a tile claims to be longer than any file that is read");

    Bytes rest = walk->in.rest;
    size_t size = length - header;
    if (length == 0) {
        const uint8_t *end = memmem(rest.data, rest.size, "\xff\xd9", 2);
        size = end ? (size_t)(end - rest.data) : SIZE_MAX;
    }
    Bytes data = cursor_take(&walk->in, MIN(size, rest.size));
    if (data.size == 0 && size > 0)
        return codec_cut_short("JPEG 2000", err);
    tell(walk, MARKER_SOD, data);
    walk->has_data |= has_more_than_zeros(data);
    walk->survey->usable_size = position_of(walk);
    walk->survey->ends_in_a_tile = data.size < size;
    return true;
}

/* Starts after the first SOT marker. */
static bool walk_tiles(Walk *walk, Error *err)
{
    unsigned marker = MARKER_SOT;
    while (marker == MARKER_SOT) {
        if (!walk_tile_part(walk, err))
            return false;
        marker = cursor_be(&walk->in, 2);
    }
    if (walk->in.overrun)
        return codec_cut_short("JPEG 2000", err);
    if (marker != MARKER_EOC)
        return damaged(err, "a tile does not end where it says");
    return true;
}

bool codestream_survey(Bytes stream, CodestreamListener listener, CodestreamSurvey *survey,
                       Error *err)
{
    *survey = (CodestreamSurvey){.levels = STANDARD_LEVEL_LIMIT};
    Walk walk = {stream, {.rest = stream}, survey, listener, .layers = 1};
    unsigned first = cursor_be(&walk.in, 2);
    unsigned second = cursor_be(&walk.in, 2);
    Cursor siz = next_segment(&walk.in);
    if (walk.in.overrun)
        return codec_cut_short("JPEG 2000", err);
    if (first != MARKER_SOC || second != MARKER_SIZ)
        return damaged(err, "no codestream");
    if (!read_size(&walk, siz, err))
        return false;
    tell(&walk, MARKER_SIZ, siz.rest);
    if (!walk_header(&walk, MARKER_SOT, err))
        return false;
    if (walk_tiles(&walk, err))
        return true;
    /* Packet headers that are stored apart would go on describing data that is not there. */
    if (err->code != ERROR_INVALID || !walk.has_data || walk.has_packed_headers)
        return false;
    error_clear(err);
    bool ends_in_zero = stream.data[stream.size - 1] == 0 && !survey->ends_in_a_tile;
    survey->damage = walk.in.overrun && !ends_in_zero ? DAMAGE_CUT_SHORT : DAMAGE_AT_END;
    return true;
}
