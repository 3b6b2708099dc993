/*
 * A viewer fetches a prefix, and decodes it with some levels discarded. Each of Firestorm's
 * requests has a layer. It holds the resolutions that are decoded or, if they do not fit, the
 * planes of them that remove the most error for each byte. OpenSim sends one layer less for each
 * discarded level over UDP, so a layer ends even where the next resolution would fit too.
 *
 * OpenJPEG drops a block that is cut short, with all that earlier layers held of it, and a
 * component without its LL band decodes to 128. So the LL bands are whole in the first layer, and
 * a partial layer is filled until the request ends among the finer resolutions' empty packets.
 */
#include "image/jpeg2000/encoder/progression.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "image/jpeg2000/encoder/coefficients.h"
#include "image/jpeg2000/encoder/markers.h"
#include "image/jpeg2000/encoder/packets.h"
#include "image/jpeg2000/profile.h"

enum {
    FIRST_REQUEST = 600,
    SMALLEST_SIDE = 64, /* that viewers reckon with */
    LINDEN_HEADROOM = FIRST_REQUEST + 8000,
    BLOCK_HEADER_SIZE = 3, /* about what a block adds to a packet's header */
    SAMPLED_ROWS = 16,     /* of a block, to estimate its error */
};

/*
 * How much an error counts in each component. Y, Cb and Cr count as they show in the colours, which
 * need nearly all of the first request. Viewers fetch the whole file where they use the mask.
 */
static const double first_importance[IMAGE_RGBAM] = {1, 1.09, 0.83, 0.005, 0.00001};
static const double later_importance[IMAGE_RGBAM] = {1, 1.09, 0.83, 0.2, 0.001};

/* Firestorm's estimate: half a byte a pixel of 64 x 64, then of each size from that up. */
static size_t firestorm_size(int side, int discard)
{
    size_t size = FIRST_REQUEST + SMALLEST_SIDE * SMALLEST_SIDE / 2;
    for (int n = 0; n < PROFILE_LEAST_LEVELS - discard && SMALLEST_SIDE << n < side; n++)
        size += (size_t)SMALLEST_SIDE * SMALLEST_SIDE / 2 << 2 * n;
    return size;
}

/* Linden's estimate, which is several times larger. */
static size_t linden_size(int side, int discard)
{
    size_t layers = side > 1024 ? 5 : 4;
    size_t size = LINDEN_HEADROOM;
    for (int n = 0; n <= PROFILE_LEAST_LEVELS - discard; n++)
        size += layers * SMALLEST_SIDE * SMALLEST_SIDE / 2 << 2 * n;
    return size;
}

/* More planes of one block. */
typedef struct {
    CodeBlock *block;
    int component, resolution;
    Truncation from, to;
    bool urgent;  /* goes before all others, whatever its gain */
    double gain;  /* the error removed for each byte */
    size_t order; /* settles ties, which qsort would not do alike everywhere */
} Increment;

/* The tile's last layer, while it is being filled. */
typedef struct {
    Tile *tile;
    const EncoderKernels *kernels;
    Arena *arena;
    size_t header_size;
    const double *importance;
    int whole; /* so many resolutions are complete, and stay so */
    int shown; /* so many are decoded from the prefix in hand */
    Increment *increments;
    size_t increment_count;
    size_t packet_sizes[IMAGE_RGBAM][MOST_LEVELS + 1]; /* over all layers; 0 until measured */
} Filling;

static int last_layer(const Filling *filling)
{
    return filling->tile->layer_count - 1;
}

/* Of the stream, up to the last packet that the viewer decodes. */
static size_t prefix_size(Filling *filling)
{
    const Tile *tile = filling->tile;
    int empty_packets = IMAGE_RGBAM * (tile->levels + 1 - filling->shown) * last_layer(filling);
    size_t size = filling->header_size + (size_t)empty_packets;
    for (int c = 0; c < IMAGE_RGBAM; c++) {
        for (int resolution = 0; resolution < filling->shown; resolution++) {
            size_t *packets = &filling->packet_sizes[c][resolution];
            if (*packets == 0)
                *packets = packets_size(tile->layer_count, &tile->components[c], resolution);
            size += *packets;
        }
    }
    return size;
}

/* Ends the increment's block at `end` in the last layer. */
static void truncate_block(Filling *filling, const Increment *increment, Truncation end)
{
    increment->block->layers[last_layer(filling)] = end;
    filling->packet_sizes[increment->component][increment->resolution] = 0;
}

static Truncation before_layer(const CodeBlock *block, int layer)
{
    return layer ? block->layers[layer - 1] : (Truncation){0};
}

/* Puts into the last layer all that is left of the first `resolutions`. */
static void take_resolutions(Filling *filling, int resolutions)
{
    memset(filling->packet_sizes, 0, sizeof filling->packet_sizes);
    for (int c = 0; c < IMAGE_RGBAM; c++) {
        for (int b = 0; b < resolution_first_band(resolutions); b++) {
            const Band *band = &filling->tile->components[c].bands[b];
            for (CodeBlock *block = band->blocks; block < band->blocks + band_block_count(band);
                 block++)
                block->layers[last_layer(filling)] = (Truncation){block->planes, block->data.size};
        }
    }
}

/* The squared error in pixels from a block with only its top planes. */
static double block_error(const Filling *filling, const Band *band, int index, int planes)
{
    Square square = coefficients_of_block(band, index);
    square.every = MAX(square.size / SAMPLED_ROWS, 1);
    square.stagger = 1;
    float step = band->step * (float)(1 << (band->blocks[index].planes - planes));
    return coefficients_loss(band, square, step, filling->kernels) * band->weight;
}

/* Of the ways on from `from`, the one that gains most. Each that follows it then gains no more. */
static Increment best_increment(CodeBlock *block, Truncation from, const double *errors,
                                int header_size)
{
    Increment best = {0};
    for (int planes = from.planes + 1; planes <= block->planes; planes++) {
        Truncation to = {planes, MAX(block->lengths[planes], from.length)};
        double cost = (double)(to.length - from.length) + header_size;
        double gain = (errors[from.planes] - errors[planes]) / MAX(cost, 1);
        if (!best.block || gain > best.gain)
            best = (Increment){.block = block, .from = from, .to = to, .gain = gain};
    }
    return best;
}

/* Takes the block out of the last layer, and lists the increments that would bring it back. */
static void list_block(Filling *filling, int c, int b, int index)
{
    const Band *band = &filling->tile->components[c].bands[b];
    CodeBlock *block = &band->blocks[index];
    Truncation from = before_layer(block, last_layer(filling));
    int resolution = (b + 2) / 3;
    truncate_block(filling, &(Increment){block, c, resolution}, from);
    if (from.planes == block->planes)
        return;
    double errors[MOST_PLANES + 1];
    for (int planes = from.planes; planes <= block->planes; planes++)
        errors[planes] = filling->importance[c] * block_error(filling, band, index, planes);

    double most_gain = INFINITY;
    for (int header_size = BLOCK_HEADER_SIZE; from.planes < block->planes; header_size = 0) {
        Increment increment = best_increment(block, from, errors, header_size);
        most_gain = MIN(increment.gain, most_gain); /* so that sorting keeps a block's in order */
        increment.component = c;
        increment.resolution = resolution;
        increment.gain = most_gain;
        increment.order = filling->increment_count;
        *ARENA_APPEND(filling->arena, filling->increments, filling->increment_count) = increment;
        from = increment.to;
    }
}

static int compare_increments(const void *first, const void *second)
{
    const Increment *a = first;
    const Increment *b = second;
    if (a->urgent != b->urgent)
        return a->urgent ? -1 : 1;
    if (a->gain != b->gain)
        return a->gain > b->gain ? -1 : 1;
    return (a->order > b->order) - (a->order < b->order);
}

static void list_increments(Filling *filling)
{
    filling->increments = NULL;
    filling->increment_count = 0;
    for (int c = 0; c < IMAGE_RGBAM; c++) {
        const Band *bands = filling->tile->components[c].bands;
        for (int b = resolution_first_band(filling->whole);
             b < resolution_first_band(filling->shown); b++)
            for (int i = 0; i < band_block_count(&bands[b]); i++)
                list_block(filling, c, b, i);
    }
}

static void sort_increments(const Filling *filling)
{
    if (filling->increments)
        qsort(filling->increments, filling->increment_count, sizeof(Increment), compare_increments);
}

static size_t size_with_header(const Increment *increment)
{
    return increment->to.length - increment->from.length + BLOCK_HEADER_SIZE;
}

/*
 * A level that can be whole within Linden's request for it stays so: what would not arrive between
 * this layer's end and that request's end is urgent. The increments are sorted, and none is taken.
 */
static void keep_level_whole(Filling *filling, size_t limit, int discard)
{
    const Tile *tile = filling->tile;
    int resolutions = tile->levels + 1 - discard;
    size_t left = 0;
    for (size_t i = 0; i < filling->increment_count; i++)
        if (filling->increments[i].resolution < resolutions)
            left += size_with_header(&filling->increments[i]);
    size_t request = linden_size(tile->size, discard);
    if (prefix_size(filling) + left > request)
        return;

    size_t resumed = limit + (size_t)(IMAGE_RGBAM * (tile->levels + 1)); /* after empty packets */
    for (size_t i = 0; i < filling->increment_count && resumed + left > request; i++) {
        if (filling->increments[i].resolution < resolutions) {
            filling->increments[i].urgent = true;
            left -= size_with_header(&filling->increments[i]);
        }
    }
}

/* From the best `taken` increments in the layer to the best `wanted`, which it returns. */
static size_t take_best(Filling *filling, size_t taken, size_t wanted)
{
    const Increment *increments = filling->increments;
    for (; taken > wanted; taken--)
        truncate_block(filling, &increments[taken - 1], increments[taken - 1].from);
    for (; taken < wanted; taken++)
        truncate_block(filling, &increments[taken], increments[taken].to);
    return taken;
}

/* The best increments that fit together, then each later one that still fits. */
static void take_increments(Filling *filling, size_t limit)
{
    size_t low = 0;
    size_t taken = 0;
    for (size_t high = filling->increment_count; low < high;) {
        taken = take_best(filling, taken, (low + high + 1) / 2);
        if (prefix_size(filling) <= limit)
            low = taken;
        else
            high = taken - 1;
    }
    take_best(filling, taken, low);

    size_t size = prefix_size(filling);
    for (size_t i = low; i < filling->increment_count; i++) {
        const Increment *increment = &filling->increments[i];
        bool is_next =
            increment->block->layers[last_layer(filling)].planes == increment->from.planes;
        if (!is_next || size + increment->to.length - increment->from.length >= limit)
            continue;
        truncate_block(filling, increment, increment->to);
        size_t larger = prefix_size(filling);
        if (larger <= limit)
            size = larger;
        else
            truncate_block(filling, increment, increment->from);
    }
}

/* Fills what room is left with bytes that a block would otherwise get in the next layer. */
static void pad(Filling *filling, size_t limit)
{
    int layer = last_layer(filling);
    size_t size = prefix_size(filling);
    for (size_t i = 0; i < filling->increment_count && size + BLOCK_HEADER_SIZE < limit; i++) {
        const CodeBlock *block = filling->increments[i].block;
        Truncation end = block->layers[layer];
        size_t needed = end.length;
        if (end.planes == before_layer(block, layer).planes || needed + 1 >= block->data.size)
            continue;
        /* A longer length may take a few more bits of the header. */
        end.length = MIN(needed + limit - size - BLOCK_HEADER_SIZE, block->data.size - 1);
        while (end.length > needed && block->data.data[end.length - 1] == 0xff)
            end.length--;
        truncate_block(filling, &filling->increments[i], end);
        size = prefix_size(filling);
    }
}

static void fill_layer(Filling *filling, size_t limit, int discard)
{
    list_increments(filling);
    sort_increments(filling);
    for (int level = discard; level <= PROFILE_LEAST_LEVELS; level++)
        keep_level_whole(filling, limit, level);
    sort_increments(filling);
    take_increments(filling, limit);
    pad(filling, limit);
}

static void serve_request(Filling *filling, size_t limit, int discard)
{
    filling->shown = filling->tile->levels + 1 - discard;
    take_resolutions(filling, filling->shown);
    if (prefix_size(filling) <= limit)
        filling->whole = filling->shown;
    else
        fill_layer(filling, limit, discard);
    filling->tile->layer_count++;
}

void progression_choose(Tile *tile, const EncoderKernels *kernels)
{
    tile->layer_count = 1;
    Filling filling = {.tile = tile,
                       .kernels = kernels,
                       .arena = arena_new(),
                       .header_size = markers_header_size(tile),
                       .importance = first_importance,
                       .whole = 1};
    serve_request(&filling, FIRST_REQUEST, PROFILE_LEAST_LEVELS);
    filling.importance = later_importance;
    for (int discard = PROFILE_LEAST_LEVELS; discard > 0; discard--) {
        /* For a small image, one request serves several levels. */
        size_t limit = firestorm_size(tile->size, discard);
        if (discard == 1 || limit < firestorm_size(tile->size, discard - 1))
            serve_request(&filling, limit, discard);
    }
    take_resolutions(&filling, tile->levels + 1);
    arena_free(filling.arena);
}
