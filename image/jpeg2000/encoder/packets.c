#include "image/jpeg2000/encoder/packets.h"

enum { MOST_DEPTH = 5, MOST_ACROSS = 1 << (MOST_DEPTH - 1) };

/* After a byte of 0xff comes one with only seven bits. */
typedef struct {
    Buffer *out; /* NULL to count the bytes only */
    size_t size;
    unsigned byte;
    int room;
} BitWriter;

static void put_bytes(BitWriter *writer, const uint8_t *data, size_t size)
{
    if (writer->out)
        buffer_add(writer->out, data, size);
    writer->size += size;
}

static void end_byte(BitWriter *writer)
{
    put_bytes(writer, &(uint8_t){(uint8_t)writer->byte}, 1);
    writer->room = writer->byte == 0xff ? 7 : 8;
    writer->byte = 0;
}

static void put_bits(BitWriter *writer, unsigned value, int count)
{
    while (count > 0) {
        int taken = MIN(count, writer->room);
        count -= taken;
        writer->room -= taken;
        writer->byte |= (value >> count & ((1U << taken) - 1)) << writer->room;
        if (writer->room == 0)
            end_byte(writer);
    }
}

typedef struct {
    uint8_t value, told; /* the decoder knows that the value is at least `told` */
    bool known;
} Node;

/* Each node holds the least of the values under it. Depth 0 is the leaves. */
typedef struct {
    int depth;
    Node nodes[2 * MOST_ACROSS * MOST_ACROSS];
} TagTree;

/* The node above a leaf. As in a heap, a depth with n nodes has them from index n on. */
static Node *node_at(TagTree *tree, int depth, int x, int y)
{
    int across = MOST_ACROSS >> depth;
    return &tree->nodes[(across + (y >> depth)) * across + (x >> depth)];
}

static void tree_start(TagTree *tree, int across)
{
    for (tree->depth = 0; across >> tree->depth; tree->depth++)
        for (int y = 0; y < across; y += 1 << tree->depth)
            for (int x = 0; x < across; x += 1 << tree->depth)
                *node_at(tree, tree->depth, x, y) = (Node){.value = UINT8_MAX};
}

static void tree_set(TagTree *tree, int x, int y, int value)
{
    for (int depth = 0; depth < tree->depth; depth++) {
        Node *node = node_at(tree, depth, x, y);
        node->value = (uint8_t)MIN(node->value, value);
    }
}

/* Tells the decoder a leaf's value, or that it is not below `limit`. */
static void tree_write(TagTree *tree, int x, int y, int limit, BitWriter *writer)
{
    int told = 0;
    for (int depth = tree->depth - 1; depth >= 0; depth--) {
        Node *node = node_at(tree, depth, x, y);
        for (told = MAX(told, node->told); told < MIN(node->value, limit); told++)
            put_bits(writer, 0, 1);
        if (told < limit && !node->known)
            put_bits(writer, 1, 1);
        node->known = told < limit;
        node->told = (uint8_t)told;
    }
}

static unsigned passes_of(int planes)
{
    return planes ? 3 * (unsigned)planes - 2 : 0;
}

/* What a block puts into one layer. */
typedef struct {
    unsigned passes;
    Bytes data;
} Contribution;

static Contribution contribution_of(const CodeBlock *block, int layer)
{
    Truncation from = layer ? block->layers[layer - 1] : (Truncation){0};
    Truncation to = block->layers[layer];
    return (Contribution){passes_of(to.planes) - passes_of(from.planes),
                          bytes_after(bytes_first(block->data, to.length), from.length)};
}

/* MOST_LAYERS for a block that is in none. */
static int first_layer(const CodeBlock *block)
{
    int layer = 0;
    while (layer < MOST_LAYERS && block->layers[layer].planes == 0)
        layer++;
    return layer;
}

/* Table B.4. Whole planes never make 2 passes, so the code for that is not needed. */
static void write_passes(BitWriter *writer, unsigned passes)
{
    if (passes == 1)
        put_bits(writer, 0, 1);
    else if (passes < 6)
        put_bits(writer, 0xc | (passes - 3), 4);
    else if (passes < 37)
        put_bits(writer, 0x1e0 | (passes - 6), 9);
    else
        put_bits(writer, 0xff80 | (passes - 37), 16);
}

/* `length_bits` is the standard's Lblock, which a block carries from layer to layer. */
static void write_length(BitWriter *writer, Contribution contribution, int *length_bits)
{
    int for_passes = bit_length(contribution.passes) - 1;
    for (; *length_bits + for_passes < bit_length((unsigned)contribution.data.size); ++*length_bits)
        put_bits(writer, 1, 1);
    put_bits(writer, 0, 1);
    put_bits(writer, (unsigned)contribution.data.size, *length_bits + for_passes);
}

/* What the headers have told a decoder about one band so far. */
typedef struct {
    TagTree first_layers, missing_planes;
    int first_layer; /* of any block */
    int length_bits[MOST_ACROSS * MOST_ACROSS];
} BandState;

static void start_band(BandState *state, const Band *band)
{
    int across = band_blocks_across(band);
    state->first_layer = MOST_LAYERS;
    tree_start(&state->first_layers, across);
    tree_start(&state->missing_planes, across);
    for (int y = 0; y < across; y++) {
        for (int x = 0; x < across; x++) {
            const CodeBlock *block = &band->blocks[y * across + x];
            int first = first_layer(block);
            state->first_layer = MIN(state->first_layer, first);
            tree_set(&state->first_layers, x, y, first);
            tree_set(&state->missing_planes, x, y, GUARD_BITS + band->exponent - 1 - block->planes);
            state->length_bits[y * across + x] = FIRST_LENGTH_BITS;
        }
    }
}

static void write_band_header(BitWriter *writer, BandState *state, const Band *band, int layer)
{
    int across = band_blocks_across(band);
    /* Before a band's first layer the tree's root answers for all blocks. */
    int count = state->first_layer <= layer ? across * across : 1;
    for (int i = 0; i < count; i++) {
        Contribution contribution = contribution_of(&band->blocks[i], layer);
        int first = first_layer(&band->blocks[i]);
        if (first < layer)
            put_bits(writer, contribution.passes > 0, 1);
        else
            tree_write(&state->first_layers, i % across, i / across, layer + 1, writer);
        if (first == layer)
            tree_write(&state->missing_planes, i % across, i / across, UINT8_MAX, writer);
        if (contribution.passes > 0) {
            write_passes(writer, contribution.passes);
            write_length(writer, contribution, &state->length_bits[i]);
        }
    }
}

static void write_band_body(BitWriter *writer, const Band *band, int layer)
{
    for (int i = 0; i < band_block_count(band); i++) {
        Bytes data = contribution_of(&band->blocks[i], layer).data;
        put_bytes(writer, data.data, data.size);
    }
}

/* Returns their size. `layers` may be NULL. */
static size_t write_packets(Buffer *layers, int layer_count, const Component *component,
                            int resolution)
{
    const Band *bands = &component->bands[resolution_first_band(resolution)];
    int count = resolution_band_count(resolution);
    BandState states[BAND_HH] = {0};
    for (int b = 0; b < count; b++)
        start_band(&states[b], &bands[b]);

    size_t size = 0;
    for (int layer = 0; layer < layer_count; layer++) {
        BitWriter writer = {.out = layers ? &layers[layer] : NULL, .room = 8};
        put_bits(&writer, 1, 1); /* the packet has a header */
        for (int b = 0; b < count; b++)
            write_band_header(&writer, &states[b], &bands[b], layer);
        if (writer.room < 8)
            end_byte(&writer);
        for (int b = 0; b < count; b++)
            if (states[b].first_layer <= layer)
                write_band_body(&writer, &bands[b], layer);
        size += writer.size;
    }
    return size;
}

void packets_write(Buffer *layers, int layer_count, const Component *component, int resolution)
{
    write_packets(layers, layer_count, component, resolution);
}

size_t packets_size(int layer_count, const Component *component, int resolution)
{
    return write_packets(NULL, layer_count, component, resolution);
}
