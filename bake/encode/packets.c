#include "bake/encode/packets.h"

#include <limits.h>

enum { MOST_DEPTH = 5, MOST_ACROSS = 1 << (MOST_DEPTH - 1), FIRST_LENGTH_BITS = 3 };

/* After a byte of 0xff comes one with only seven bits. */
typedef struct {
    Buffer *out;
    unsigned byte;
    int room;
} BitWriter;

static void put_bits(BitWriter *writer, unsigned value, int count)
{
    while (count-- > 0) {
        writer->byte |= (value >> count & 1) << --writer->room;
        if (writer->room == 0) {
            buffer_add_u8(writer->out, writer->byte);
            *writer = (BitWriter){writer->out, 0, writer->byte == 0xff ? 7 : 8};
        }
    }
}

/* Each node holds the least of the values under it. Depth 0 is the leaves. */
typedef struct {
    int depth;
    struct Node {
        int value, told; /* the decoder knows that the value is at least `told` */
        bool known;
    } nodes[MOST_DEPTH][MOST_ACROSS][MOST_ACROSS];
} TagTree;

static void tree_start(TagTree *tree, int across)
{
    for (tree->depth = 0; across >> tree->depth; tree->depth++)
        for (int y = 0; y < across >> tree->depth; y++)
            for (int x = 0; x < across >> tree->depth; x++)
                tree->nodes[tree->depth][y][x] = (struct Node){.value = INT_MAX};
}

static void tree_set(TagTree *tree, int x, int y, int value)
{
    for (int depth = 0; depth < tree->depth; depth++) {
        struct Node *node = &tree->nodes[depth][y >> depth][x >> depth];
        node->value = MIN(node->value, value);
    }
}

/* Tells the decoder a leaf's value, or that it is not below `limit`. */
static void tree_write(TagTree *tree, int x, int y, int limit, BitWriter *writer)
{
    int told = 0;
    for (int depth = tree->depth - 1; depth >= 0; depth--) {
        struct Node *node = &tree->nodes[depth][y >> depth][x >> depth];
        for (told = MAX(told, node->told); told < MIN(node->value, limit); told++)
            put_bits(writer, 0, 1);
        if (told < limit && !node->known)
            put_bits(writer, 1, 1);
        node->known = told < limit;
        node->told = told;
    }
}

static int bit_length(size_t value)
{
    int length = 0;
    while (value >> length)
        length++;
    return length;
}

/* Table B.4. Whole planes make 1, 4, 7 ... passes, so the code for 2 is never needed. */
static void write_passes_and_length(BitWriter *writer, const CodeBlock *block)
{
    unsigned passes = 3 * (unsigned)block->planes - 2;
    if (passes == 1)
        put_bits(writer, 0, 1);
    else if (passes < 6)
        put_bits(writer, 0xc | (passes - 3), 4);
    else if (passes < 37)
        put_bits(writer, 0x1e0 | (passes - 6), 9);
    else
        put_bits(writer, 0xff80 | (passes - 37), 16);

    int bits = FIRST_LENGTH_BITS + bit_length(passes) - 1;
    for (; bits < bit_length(block->data.size); bits++)
        put_bits(writer, 1, 1);
    put_bits(writer, 0, 1);
    put_bits(writer, (unsigned)block->data.size, bits);
}

static void write_band_header(BitWriter *writer, const Band *band)
{
    int across = band_blocks_across(band);
    TagTree first_layers = {0};
    TagTree missing_planes = {0};
    tree_start(&first_layers, across);
    tree_start(&missing_planes, across);
    for (int i = 0; i < across * across; i++) {
        int planes = band->blocks[i].planes;
        tree_set(&first_layers, i % across, i / across, planes == 0);
        tree_set(&missing_planes, i % across, i / across, GUARD_BITS + band->exponent - 1 - planes);
    }
    for (int i = 0; i < across * across; i++) {
        tree_write(&first_layers, i % across, i / across, 1, writer);
        if (band->blocks[i].planes > 0) {
            tree_write(&missing_planes, i % across, i / across, INT_MAX, writer);
            write_passes_and_length(writer, &band->blocks[i]);
        }
    }
}

void packets_write(Buffer *out, const Band *bands, int count)
{
    BitWriter writer = {.out = out, .room = 8};
    put_bits(&writer, 1, 1); /* the packet has a header */
    for (const Band *band = bands; band < bands + count; band++)
        write_band_header(&writer, band);
    if (writer.room < 8)
        buffer_add_u8(out, writer.byte);

    for (const Band *band = bands; band < bands + count; band++)
        for (int i = 0; i < band_blocks_across(band) * band_blocks_across(band); i++)
            buffer_add(out, band->blocks[i].data.data, band->blocks[i].data.size);
}
