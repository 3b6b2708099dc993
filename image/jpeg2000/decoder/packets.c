#include "image/jpeg2000/decoder/packets.h"

#include "core/base/cursor.h"
#include "image/jpeg2000/decoder/limits.h"

enum {
    MOST_PASSES = 109, /* B.10.6 */
    MOST_LENGTH_BITS = 32,
    MOST_MISSING_PLANES = 999, /* ends the count where a damaged file goes on in zeros */
    PACKET_START_SIZE = 6,
    HEADER_END_SIZE = 2,
};

typedef struct {
    uint64_t rank; /* its place in the progression */
    int component, resolution;
    int x, y; /* in precincts */
} Precinct;

typedef struct {
    CodedTile *tile;
    Cursor in;     /* the zeros past its end are empty packets */
    unsigned byte; /* of a header, with `bits_left` of it unread */
    int bits_left;
    bool is_cut; /* a packet's body has reached past the end */
} Reader;

static bool damaged(Error *err, const char *what)
{
    return FAIL(err, ERROR_INVALID, "damaged JPEG 2000: %s", what);
}

/* After a byte of 0xff comes one with only seven bits. */
static uint32_t read_bits(Reader *reader, int count)
{
    uint32_t value = 0;
    while (count-- > 0) {
        if (reader->bits_left == 0) {
            reader->bits_left = reader->byte == 0xff ? 7 : 8;
            reader->byte = cursor_u8(&reader->in);
        }
        value = value << 1 | (reader->byte >> --reader->bits_left & 1);
    }
    return value;
}

static void end_header(Reader *reader)
{
    if (reader->byte == 0xff)
        cursor_u8(&reader->in);
    reader->byte = 0;
    reader->bits_left = 0;
}

/* One block of a precinct, whose tag trees have their root at `depth`. */
typedef struct {
    const CodedBand *band;
    int x, y, depth;
} Leaf;

/* Returns the leaf's value, or `limit` if it is not below that. */
static int read_tag(Reader *reader, Leaf leaf, Tag tag, int limit)
{
    int least = 0;
    for (int depth = leaf.depth; depth >= 0 && least < limit; depth--) {
        TagNode *node = &tile_tags_above(leaf.band, depth, leaf.x, leaf.y)[tag];
        least = MAX(least, node->least);
        while (least < limit && !node->is_known) {
            node->is_known = read_bits(reader, 1);
            least += !node->is_known;
        }
        node->least = (uint16_t)least;
    }
    return least;
}

/* Table B.4: a field of all ones leads on to the next. */
static int read_pass_count(Reader *reader)
{
    static const int field_sizes[] = {1, 1, 2, 5, 7};
    int count = 1;
    for (size_t i = 0; i < COUNT_OF(field_sizes); i++) {
        int field = (int)read_bits(reader, field_sizes[i]);
        count += field;
        if (field < (1 << field_sizes[i]) - 1)
            break;
    }
    return count;
}

static bool read_block_header(Reader *reader, Leaf leaf, int layer, Error *err)
{
    CodedBlock *block = &leaf.band->blocks[leaf.y * leaf.band->blocks_across + leaf.x];
    bool is_new = block->length_bits == 0;
    block->is_in_packet =
        is_new ? read_tag(reader, leaf, TAG_FIRST_LAYER, layer + 1) <= layer : read_bits(reader, 1);
    if (!block->is_in_packet)
        return true;
    if (is_new) {
        int missing = read_tag(reader, leaf, TAG_MISSING_PLANES, MOST_MISSING_PLANES);
        block->planes = MAX(leaf.band->planes - missing, 0);
        block->length_bits = FIRST_LENGTH_BITS;
    }
    int passes = read_pass_count(reader);
    block->passes += passes;
    if (block->planes > DECODER_MOST_PLANES || block->passes > MOST_PASSES)
        return damaged(err, "a code block has too many bit planes");

    while (block->length_bits <= MOST_LENGTH_BITS && read_bits(reader, 1))
        block->length_bits++;
    int length_bits = block->length_bits + bit_length((unsigned)passes) - 1;
    if (length_bits > MOST_LENGTH_BITS)
        return damaged(err, "a code block has an impossible length");
    block->next_length = read_bits(reader, length_bits);
    return true;
}

/* The blocks of one of the precinct's bands. There may be none. */
static Area blocks_of(const Precinct *precinct, const CodedBand *band)
{
    int across = 1 << band->precinct_width_bits;
    int down = 1 << band->precinct_height_bits;
    int x = precinct->x * across;
    int y = precinct->y * down;
    return (Area){x, y, MIN(across, band->blocks_across - x), MIN(down, band->blocks_down - y)};
}

static bool read_band_header(Reader *reader, const CodedBand *band, Area blocks, int layer,
                             Error *err)
{
    Leaf leaf = {band, .depth = bit_length((unsigned)MAX(blocks.width, blocks.height) - 1)};
    for (leaf.y = blocks.y; leaf.y < blocks.y + blocks.height; leaf.y++) {
        for (leaf.x = blocks.x; leaf.x < blocks.x + blocks.width; leaf.x++) {
            if (!read_block_header(reader, leaf, layer, err))
                return false;
        }
    }
    return true;
}

/* A buffer's first capacity would be most of the memory of a file with many tiny blocks. */
static void lengthen(Buffer *codeword, Bytes data)
{
    size_t size = codeword->size + data.size;
    if (size > codeword->capacity) {
        codeword->capacity = MAX(size, 2 * codeword->capacity);
        codeword->data = memory_resize(codeword->data, codeword->capacity);
    }
    buffer_add(codeword, data.data, data.size);
}

/*
 * As in viewers, a block whose part of the packet lies at or after a cut is lost with its earlier
 * layers. One that has no part in that packet keeps them, though OpenJPEG before 2.5.3 drops it.
 */
static void read_band_body(Reader *reader, const CodedBand *band, Area blocks, bool is_wanted)
{
    for (int y = blocks.y; y < blocks.y + blocks.height; y++) {
        for (int x = blocks.x; x < blocks.x + blocks.width; x++) {
            CodedBlock *block = &band->blocks[y * band->blocks_across + x];
            if (!block->is_in_packet)
                continue;
            Bytes data = cursor_take(&reader->in, block->next_length);
            reader->is_cut |= data.size < block->next_length;
            if (reader->is_cut)
                block->passes = 0;
            else if (is_wanted)
                lengthen(&block->codeword, data);
        }
    }
}

static void skip_marker(Reader *reader, unsigned style, Bytes marker, size_t size)
{
    Bytes rest = reader->in.rest;
    if (reader->tile->header->style & style && rest.size >= size && bytes_start_with(rest, marker))
        cursor_take(&reader->in, size);
}

static bool read_packet(Reader *reader, const Precinct *precinct, int layer, Error *err)
{
    const CodedTile *tile = reader->tile;
    int resolution = precinct->resolution;
    const CodedBand *bands = &tile->bands[precinct->component][resolution_first_band(resolution)];
    skip_marker(reader, STYLE_PACKET_STARTS, BYTES_LITERAL("\xff\x91"), PACKET_START_SIZE);
    bool is_empty = !read_bits(reader, 1);
    int band_count = is_empty ? 0 : resolution_band_count(resolution);
    for (int b = 0; b < band_count; b++) {
        if (!read_band_header(reader, &bands[b], blocks_of(precinct, &bands[b]), layer, err))
            return false;
    }
    end_header(reader);
    skip_marker(reader, STYLE_HEADER_ENDS, BYTES_LITERAL("\xff\x92"), HEADER_END_SIZE);

    bool is_wanted = resolution <= tile->resolution && tile->components >> precinct->component & 1;
    for (int b = 0; b < band_count; b++)
        read_band_body(reader, &bands[b], blocks_of(precinct, &bands[b]), is_wanted);
    if (reader->is_cut && !tile->header->survey.damage)
        return damaged(err, "a packet is longer than its tile");
    return true;
}

/* B.12.1, layers aside. A position is that of the precinct's corner in the whole image. */
static uint64_t rank_of(const Header *header, const Precinct *precinct)
{
    int level = header->coding.levels - precinct->resolution;
    int size = header->coding.precincts[precinct->resolution];
    uint64_t x = (uint64_t)precinct->x << (size % 16 + level);
    uint64_t y = (uint64_t)precinct->y << (size / 16 + level);
    uint64_t position = y * IMAGE_SIDE_LIMIT + x;
    uint64_t component = (uint64_t)precinct->component;
    uint64_t resolution = (uint64_t)precinct->resolution;
    switch (header->order) {
    case ORDER_RPCL:
        return resolution << 40 | position << 8 | component;
    case ORDER_PCRL:
        return position << 16 | component << 8 | resolution;
    case ORDER_CPRL:
        return component << 40 | position << 8 | resolution;
    default:
        return resolution << 40 | component << 32 | position;
    }
}

static int compare_ranks(const void *a, const void *b)
{
    uint64_t first = ((const Precinct *)a)->rank;
    uint64_t second = ((const Precinct *)b)->rank;
    return (first > second) - (first < second);
}

static Precinct *list_precincts(Arena *arena, const CodedTile *tile, size_t *count)
{
    const Header *header = tile->header;
    Precinct *precincts = NULL;
    for (int resolution = 0; resolution <= header->coding.levels; resolution++) {
        ImageShape shape = tile_shape_at(tile, resolution);
        int across = cells_across(shape.width, header->coding.precincts[resolution] % 16);
        int down = cells_across(shape.height, header->coding.precincts[resolution] / 16);
        for (int i = 0; i < across * down * shape.channels; i++) {
            Precinct *precinct = ARENA_APPEND(arena, precincts, *count);
            *precinct = (Precinct){0, i / across / down, resolution, i % across, i / across % down};
            precinct->rank = rank_of(header, precinct);
        }
    }
    if (precincts)
        qsort(precincts, *count, sizeof *precincts, compare_ranks);
    return precincts;
}

/* Whether the two go through the layers side by side, or one after the other. */
static bool share_layers(PacketOrder order, const Precinct *a, const Precinct *b)
{
    return a == b || order == ORDER_LRCP || (order == ORDER_RLCP && a->resolution == b->resolution);
}

static Bytes joined_parts(Arena *arena, const Header *header)
{
    if (header->part_count == 1)
        return header->parts[0];
    Buffer joined = {0};
    for (int i = 0; i < header->part_count; i++)
        buffer_add(&joined, header->parts[i].data, header->parts[i].size);
    return arena_adopt(arena, &joined);
}

bool packets_read(Arena *arena, CodedTile *tile, Error *err)
{
    const Header *header = tile->header;
    Reader reader = {tile, {.rest = joined_parts(arena, header)}};
    size_t count = 0;
    const Precinct *precincts = list_precincts(arena, tile, &count);
    for (size_t first = 0, end = 0; first < count; first = end) {
        while (end < count && share_layers(header->order, &precincts[first], &precincts[end]))
            end++;
        for (int layer = 0; layer < header->layers; layer++) {
            for (size_t i = first; i < end; i++) {
                if (reader.in.rest.size == 0)
                    return true;
                if (!read_packet(&reader, &precincts[i], layer, err))
                    return false;
            }
        }
    }
    return true;
}
