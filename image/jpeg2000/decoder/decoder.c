#include "image/jpeg2000/decoder/decoder.h"

#include <string.h>

#include "image/jpeg2000/decoder/block_decoder.h"
#include "image/jpeg2000/decoder/packets.h"
#include "image/jpeg2000/decoder/synthesis.h"

enum {
    STRIP_ROWS = 256, /* each strip repeats a few rows of the one above */
    /* At any level, a coefficient reaches fewer pixels each way than this many samples stand for.
     */
    WAVELET_REACH = 4,
};

typedef struct {
    const CodedBand *band;
    int index;
} BlockPlace;

/* The decoding of some components, which follow one another. */
typedef struct {
    Arena *arena;
    const CodedTile *tile;
    const DecoderKernels *kernels;
    const WaveletKernels *wavelet;
    Pool *pool;
    Image *image;
    int first_plane; /* the component that is the image's first plane */
    int first, end;
    const uint8_t *alpha; /* if it is set, blocks that are clear in it are left out */
    BlockPlace *blocks;
    size_t block_count;
    bool is_cut_short; /* by the deadline */
} Decoding;

static int block_count(const CodedBand *band)
{
    return band->blocks_across * band->blocks_down;
}

static size_t size_of(Area area)
{
    return (size_t)area.width * (size_t)area.height;
}

/* The planes that its passes reach. */
static int planes_of(const CodedBlock *block)
{
    return block->passes ? MIN(block->planes, (block->passes + 4) / 3) : 0;
}

static uint64_t work_of(const CodedTile *tile)
{
    uint64_t work = 0;
    for (int c = 0; c < IMAGE_RGBAM; c++)
        for (const CodedBand *band = tile->bands[c]; band < tile->bands[c] + MOST_BANDS; band++)
            for (int i = 0; i < block_count(band); i++)
                work += size_of(tile_block_area(band, i)) * (uint64_t)planes_of(&band->blocks[i]);
    return work;
}

static bool check_work(const CodedTile *tile, Error *err)
{
    size_t bytes = tile->header->survey.usable_size;
    if (work_of(tile) > DECODER_FREE_WORK + (uint64_t)DECODER_WORK_PER_BYTE * bytes)
        return FAIL(err, ERROR_TOO_LARGE,
                    "more bit planes than the limit for a JPEG 2000 file of %zu bytes", bytes);
    return true;
}

/* Whether any pixel that the block changes lies near one that is not clear. */
static bool can_show(const Decoding *decoding, const CodedBand *band, Area area)
{
    ImageShape shape = decoding->image->shape;
    int discard = decoding->tile->header->coding.levels - decoding->tile->resolution;
    int scale = 1 << (band->level - discard);
    int margin = WAVELET_REACH * scale + SHORTCUT_CLEAR_MARGIN;
    int left = MAX(area.x * scale - margin, 0);
    int right = MIN((area.x + area.width) * scale + margin, shape.width);
    int bottom = MIN((area.y + area.height) * scale + margin, shape.height);
    for (int y = MAX(area.y * scale - margin, 0); y < bottom; y++)
        if (!bytes_all_equal(
                (Bytes){decoding->alpha + y * shape.width + left, (size_t)(right - left)}, 0))
            return true;
    return false;
}

static bool is_packed(const CodedBlock *block)
{
    return planes_of(block) <= MOST_PACKED_PLANES;
}

/* For the block's samples. A whole number of wide ones keeps the next block's aligned. */
static size_t bytes_of(BlockPlace place)
{
    size_t count = size_of(tile_block_area(place.band, place.index));
    return (is_packed(&place.band->blocks[place.index]) ? (count + 1) / 2 : count) * sizeof(Sample);
}

/* Returns how many bytes their samples take. */
static size_t list_blocks(Decoding *decoding, const CodedBand *band)
{
    size_t bytes = 0;
    for (int i = 0; i < block_count(band); i++) {
        Area area = tile_block_area(band, i);
        if (planes_of(&band->blocks[i]) == 0 ||
            (decoding->alpha && !can_show(decoding, band, area)))
            continue;
        BlockPlace place = {band, i};
        *ARENA_APPEND(decoding->arena, decoding->blocks, decoding->block_count) = place;
        bytes += bytes_of(place);
    }
    return bytes;
}

static void decode_block(void *context, size_t n)
{
    const Decoding *decoding = context;
    BlockPlace place = decoding->blocks[n];
    const CodedBlock *block = &place.band->blocks[place.index];
    Area area = tile_block_area(place.band, place.index);
    BlockJob job = {block_decoder_tables(),
                    place.band->orientation,
                    area.width,
                    area.height,
                    block->planes,
                    block->passes,
                    buffer_bytes(&block->codeword)};
    if (block->packed) {
        _Alignas(CACHE_LINE) Sample samples[BLOCK_SIZE * BLOCK_SIZE];
        decoding->kernels->decode_block(&job, samples);
        decoding->kernels->pack(block->packed, samples, block->packing.shift, size_of(area));
    } else {
        decoding->kernels->decode_block(&job, block->samples);
        decoding->wavelet->dequantise(block->samples, place.band->step, size_of(area));
    }
}

static void give_memory(BlockPlace place, void *memory)
{
    CodedBlock *block = &place.band->blocks[place.index];
    if (is_packed(block)) {
        block->packed = memory;
        block->packing = (Packing){block->planes - planes_of(block), place.band->step};
    } else {
        block->samples = memory;
    }
}

static void write_strip(void *context, size_t strip)
{
    const Decoding *decoding = context;
    const Image *image = decoding->image;
    size_t width = (size_t)image->shape.width;
    int top = (int)strip * STRIP_ROWS;
    Arena *arena = arena_new();
    Synthesis *components[IMAGE_RGBAM];
    for (int c = decoding->first; c < decoding->end; c++)
        components[c] = synthesis_new(arena, decoding->tile, c, decoding->wavelet, top);

    bool is_mixed = decoding->tile->header->colour_transform && decoding->first == 0;
    for (int y = top; y < MIN(top + STRIP_ROWS, image->shape.height); y++) {
        const Sample *rows[IMAGE_RGBAM];
        uint8_t *out[IMAGE_RGBAM];
        for (int c = decoding->first; c < decoding->end; c++) {
            rows[c] = synthesis_next_row(components[c]);
            out[c] = image->planes[c - decoding->first_plane] + (size_t)y * width;
            if (!is_mixed || c >= IMAGE_RGB)
                decoding->wavelet->to_bytes(out[c], rows[c], width);
        }
        if (is_mixed)
            decoding->wavelet->to_colour(out, rows, width);
    }
    arena_free(arena);
}

static void decode_components(Decoding *decoding, int first, int end)
{
    if (decoding->is_cut_short)
        return;
    const CodedTile *tile = decoding->tile;
    decoding->first = first;
    decoding->end = end;
    decoding->blocks = NULL;
    decoding->block_count = 0;
    size_t bytes = 0;
    for (int c = first; c < end; c++)
        for (int b = 0; b < resolution_first_band(tile->resolution + 1); b++)
            bytes += list_blocks(decoding, &tile->bands[c][b]);

    /* With room for the row that the synthesis looks ahead. */
    uint8_t *memory = memory_raw(CACHE_LINE + bytes + BLOCK_SIZE * sizeof(Sample));
    uint8_t *next = memory_align(memory);
    for (size_t n = 0; n < decoding->block_count; n++) {
        give_memory(decoding->blocks[n], next);
        next += bytes_of(decoding->blocks[n]);
    }
    size_t strip_count = ((size_t)decoding->image->shape.height + STRIP_ROWS - 1) / STRIP_ROWS;
    bool in_time = pool_for_leaves(decoding->pool, decoding->block_count, decode_block, decoding);
    if (in_time)
        in_time = pool_for_leaves(decoding->pool, strip_count, write_strip, decoding);
    decoding->is_cut_short = !in_time;
    free(memory);
}

/* Alpha comes first, since it can spare work on the colour. */
static Image *decode_tile(Decoding *decoding, ColourNeed colour)
{
    ImageShape shape = tile_shape_at(decoding->tile, decoding->tile->resolution);
    if (colour == COLOUR_NOWHERE) {
        Image *image = decoding->image =
            image_new((ImageShape){shape.width, shape.height, IMAGE_GREY});
        decoding->first_plane = PLANE_ALPHA;
        decode_components(decoding, PLANE_ALPHA, PLANE_ALPHA + 1);
        image->shape.channels = IMAGE_GREY_ALPHA;
        image->planes[1] = image->planes[0];
        return image;
    }
    decoding->image = image_new(shape);
    if (shape.channels > IMAGE_RGB)
        decode_components(decoding, PLANE_ALPHA, shape.channels);
    if (colour == COLOUR_WHERE_OPAQUE)
        decoding->alpha = decoding->image->planes[PLANE_ALPHA];
    decode_components(decoding, 0, MIN(shape.channels, IMAGE_RGB));
    return decoding->image;
}

static bool read_tile(Arena *arena, CodedTile *tile, Error *err)
{
    if (!packets_read(arena, tile, err))
        return false;
    return check_work(tile, err);
}

Image *decoder_decode(const Header *header, Shortcuts shortcuts, CpuLevel cpu, Pool *pool,
                      Error *err)
{
    bool has_alpha = header->survey.shape.channels >= IMAGE_RGBA;
    ColourNeed colour = has_alpha ? shortcuts.colour : COLOUR_EVERYWHERE;
    Arena *arena = arena_new();
    CodedTile *tile = tile_new(arena, header);
    tile->resolution = MAX(header->coding.levels - shortcuts.discard, 0);
    tile->components = colour == COLOUR_NOWHERE ? 1U << PLANE_ALPHA : (1U << IMAGE_RGBAM) - 1;
    Image *image = NULL;
    if (read_tile(arena, tile, err)) {
        const DecoderKernels *kernels = decoder_kernels_for(cpu);
        bool is_exact = header->coding.wavelet == WAVELET_5_3;
        Decoding decoding = {arena, tile, kernels,
                             is_exact ? kernels->reversible : kernels->irreversible, pool};
        image = decode_tile(&decoding, colour);
        if (decoding.is_cut_short) {
            shared_release(image);
            image = NULL;
            pool_fail_late(err);
        }
    }
    arena_free(arena);
    return image;
}

bool decoder_check(const Header *header, Error *err)
{
    Arena *arena = arena_new();
    bool ok = read_tile(arena, tile_new(arena, header), err);
    arena_free(arena);
    return ok;
}

uint64_t decoder_work(const Header *header)
{
    Arena *arena = arena_new();
    CodedTile *tile = tile_new(arena, header);
    Error ignored = {0};
    uint64_t work = read_tile(arena, tile, &ignored) ? work_of(tile) : 0;
    error_clear(&ignored);
    arena_free(arena);
    return work;
}
