#include "image/jpeg2000/decoder/tile.h"

#include <math.h>

ImageShape tile_shape_at(const CodedTile *tile, int resolution)
{
    ImageShape whole = tile->header->survey.shape;
    int level = tile->header->coding.levels - resolution;
    return (ImageShape){cells_across(whole.width, level), cells_across(whole.height, level),
                        whole.channels};
}

Area tile_block_area(const CodedBand *band, int index)
{
    int x = index % band->blocks_across << band->block_width_bits;
    int y = index / band->blocks_across << band->block_height_bits;
    return (Area){x, y, MIN(1 << band->block_width_bits, band->width - x),
                  MIN(1 << band->block_height_bits, band->height - y)};
}

static int tag_index(const CodedBand *band, int depth, int x, int y)
{
    int width_bits = MIN(depth, band->precinct_width_bits);
    int height_bits = MIN(depth, band->precinct_height_bits);
    return (y >> height_bits) * cells_across(band->blocks_across, width_bits) + (x >> width_bits);
}

TagNode *tile_tags_above(const CodedBand *band, int depth, int x, int y)
{
    return band->tags[depth][tag_index(band, depth, x, y)];
}

static void free_codewords(void *self)
{
    CodedBand *band = self;
    for (int i = 0; i < band->blocks_across * band->blocks_down; i++)
        buffer_free(&band->blocks[i].codeword);
}

static void add_blocks(Arena *arena, CodedBand *band)
{
    int across = band->blocks_across = cells_across(band->width, band->block_width_bits);
    int down = band->blocks_down = cells_across(band->height, band->block_height_bits);
    band->blocks = arena_alloc(arena, (size_t)across * (size_t)down, sizeof *band->blocks);
    arena_defer(arena, free_codewords, band);
    int longest = MAX(MIN(across, 1 << band->precinct_width_bits),
                      MIN(down, 1 << band->precinct_height_bits));
    for (int depth = 0; across * down > 0 && depth <= bit_length((unsigned)longest - 1); depth++) {
        size_t count = (size_t)tag_index(band, depth, across - 1, down - 1) + 1;
        band->tags[depth] = arena_alloc(arena, count, sizeof(TagNodes));
    }
}

/* An odd sample goes to the low-pass half. */
static int half_of(int length, bool is_high_pass)
{
    return is_high_pass ? length / 2 : (length + 1) / 2;
}

static CodedBand shape_band(const CodedTile *tile, int resolution, Orientation orientation)
{
    const Coding *coding = &tile->header->coding;
    ImageShape shape = tile_shape_at(tile, resolution);
    int halvings = resolution > 0;
    int precinct_width_bits = coding->precincts[resolution] % 16 - halvings;
    int precinct_height_bits = coding->precincts[resolution] / 16 - halvings;
    CodedBand band = {
        .orientation = orientation,
        .width = halvings ? half_of(shape.width, orientation & BAND_HL) : shape.width,
        .height = halvings ? half_of(shape.height, orientation & BAND_LH) : shape.height,
        .level = coding->levels - resolution + halvings,
        .block_width_bits = MIN(coding->block_width, precinct_width_bits),
        .block_height_bits = MIN(coding->block_height, precinct_height_bits),
    };
    band.precinct_width_bits = precinct_width_bits - band.block_width_bits;
    band.precinct_height_bits = precinct_height_bits - band.block_height_bits;
    return band;
}

/* Equations E-2 and E-3, without the gain of a high-pass band, which the synthesis applies. */
static void set_step(CodedBand *band, const Quantisation *quantisation, int index)
{
    enum { SAMPLE_BITS = 8 };
    int exponent = quantisation->steps[index].exponent;
    float mantissa = quantisation->steps[index].mantissa;
    band->planes = quantisation->guard_bits + exponent - 1;
    band->step = ldexpf(1 + mantissa / 2048, SAMPLE_BITS - exponent);
}

CodedTile *tile_new(Arena *arena, const Header *header)
{
    CodedTile *tile = ARENA_NEW(arena, CodedTile);
    tile->header = header;
    for (int c = 0; c < header->survey.shape.channels; c++) {
        for (int resolution = 0; resolution <= header->coding.levels; resolution++) {
            for (int n = 0; n < resolution_band_count(resolution); n++) {
                int index = resolution_first_band(resolution) + n;
                CodedBand *band = &tile->bands[c][index];
                *band = shape_band(tile, resolution, resolution ? BAND_HL + n : BAND_LL);
                set_step(band, &header->quantisation[c], index);
                add_blocks(arena, band);
            }
        }
    }
    return tile;
}
