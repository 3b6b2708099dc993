/*
 * Context modelling with no branch on a coefficient. An encoder knows every bit beforehand, so it
 * can work out who becomes significant in which pass, and then all contexts of a stripe at once.
 *
 * A stripe's Bits are in the order of the scan: bit 4 x + y is column x and row y. Arrays of them
 * that are looked at from a neighbouring stripe have an empty one at each end.
 */
#include <string.h>

#include "image/jpeg2000/encoder/x86/tokens.h"

#define ROW(y) (0x1111111111111111ULL << (y))

enum { PASS_PROPAGATE, PASS_REFINE, PASS_CLEAN_UP, PASS_COUNT };

typedef struct {
    int size, stripe_count;
    Orientation orientation;
    Bits inside;
    Bits ones[MOST_PLANES][STRIPE_COUNT];
    Bits negative[STRIPE_COUNT + 2];
    Bits significant[MOST_PLANES + 2][STRIPE_COUNT + 2]; /* once that plane is coded */
    /* Of the plane in hand. */
    Bits propagated[STRIPE_COUNT];  /* those that the first pass codes */
    Bits between[STRIPE_COUNT + 2]; /* those that are significant after it */
    TokenList passes[PASS_COUNT];
} Block;

VECTOR_INLINE bool is_empty(Bits bits)
{
    return _mm256_testz_si256((__m256i)bits, (__m256i)bits);
}

VECTOR_INLINE Bits choose(Bits where, Bits if_set, Bits otherwise)
{
    return (where & if_set) | (~where & otherwise);
}

/* These give each coefficient the bit of its neighbour on that side. */
VECTOR_INLINE Bits west_of(Bits bits)
{
    return bits << STRIPE | __builtin_shufflevector(bits, (Bits){0}, 4, 0, 1, 2) >> (64 - STRIPE);
}

VECTOR_INLINE Bits east_of(Bits bits)
{
    return bits >> STRIPE | __builtin_shufflevector(bits, (Bits){0}, 1, 2, 3, 4) << (64 - STRIPE);
}

VECTOR_INLINE Bits north_within(Bits bits)
{
    return bits << 1 & ~ROW(0);
}

VECTOR_INLINE Bits south_within(Bits bits)
{
    return bits >> 1 & ~ROW(3);
}

VECTOR_INLINE Bits north_of(Bits bits, Bits stripe_above)
{
    return north_within(bits) | (stripe_above >> 3 & ROW(0));
}

VECTOR_INLINE Bits south_of(Bits bits, Bits stripe_below)
{
    return south_within(bits) | (stripe_below << 3 & ROW(3));
}

/* A byte of each of a stripe's values, in the order of the scan. */
VECTOR_INLINE void gather_bytes(Vector *out, const uint16_t (*rows)[BLOCK_SIZE], bool high)
{
    enum { WIDTH = sizeof(Vector) / sizeof(uint16_t) };
    UNROLLED
    for (int x = 0; x < BLOCK_SIZE; x += WIDTH) {
        Vector pairs[STRIPE / 2];
        UNROLLED
        for (int i = 0; i < STRIPE / 2; i++) {
            Words upper = *(const Words *)&rows[2 * i][x];
            Words lower = *(const Words *)&rows[2 * i + 1][x];
            Words both = high ? upper >> 8 | (lower & 0xff00) : (upper & 0xff) | lower << 8;
            pairs[i] = vector_before_interleaving((Vector)both);
        }
        *out++ = VECTOR(unpacklo_epi16)(pairs[0], pairs[1]);
        *out++ = VECTOR(unpackhi_epi16)(pairs[0], pairs[1]);
    }
}

enum { STRIPE_VECTORS = STRIPE_AREA / sizeof(Vector) };

VECTOR_INLINE void extract_plane(Bits *plane, const Vector bytes[STRIPE_VECTORS], int bit)
{
    UNROLLED
    for (size_t i = 0; i < STRIPE_VECTORS; i++) {
        uint64_t bits = vector_top_bits(VECTOR(slli_epi16)(bytes[i], 7 - bit));
        memcpy((uint8_t *)plane + i * sizeof(Vector) / 8, &bits, sizeof(Vector) / 8);
    }
}

static void read_planes(Block *block, const Quantised *quantised)
{
    for (int s = 0; s < block->stripe_count; s++) {
        Vector bytes[STRIPE_VECTORS];
        gather_bytes(bytes, &quantised->values[s * STRIPE], false);
        for (int plane = 0; plane < MIN(quantised->planes, 8); plane++)
            extract_plane(&block->ones[plane][s], bytes, plane);
        gather_bytes(bytes, &quantised->values[s * STRIPE], true);
        for (int plane = 8; plane < quantised->planes; plane++)
            extract_plane(&block->ones[plane][s], bytes, plane - 8);
        extract_plane(&block->negative[1 + s], bytes, 7);
    }
}

static void accumulate_planes(Block *block, int planes)
{
    int below = block->stripe_count + 1;
    block->negative[0] = block->negative[below] = (Bits){0};
    block->between[0] = block->between[below] = (Bits){0};
    for (int plane = 0; plane < planes + 2; plane++)
        block->significant[plane][0] = block->significant[plane][below] = (Bits){0};
    for (int s = 0; s < block->stripe_count; s++) {
        Bits any = {0};
        block->significant[planes][1 + s] = block->significant[planes + 1][1 + s] = any;
        for (int plane = planes - 1; plane >= 0; plane--)
            block->significant[plane][1 + s] = any |= block->ones[plane][s];
    }
}

/*
 * The first pass codes those that have a significant neighbour when their turn comes. Each that
 * becomes significant in it brings in its neighbours later in the scan, until no more join.
 */
static void propagate(Block *block, int plane)
{
    const Bits *before = &block->significant[plane + 1][1];
    Bits *between = &block->between[1];
    Bits above = {0};
    for (int s = 0; s < block->stripe_count; s++) {
        Bits vertical = north_of(before[s], above) | south_of(before[s], before[s + 1]);
        Bits column = vertical | before[s];
        Bits near = vertical | west_of(column) | east_of(column);
        Bits candidates = block->ones[plane][s] & ~before[s];
        for (Bits joined = near & candidates; !is_empty(joined); joined = near & candidates) {
            candidates &= ~joined;
            near |= north_within(joined) |
                    west_of(north_within(joined) | joined | south_within(joined));
        }
        block->propagated[s] = near & ~before[s] & block->inside;
        between[s] = above = before[s] | (near & block->ones[plane][s]);
    }
}

/* A stripe's bits, and for each coefficient those of the ones above and below it. */
typedef struct {
    Bits north, own, south;
} Column;

VECTOR_INLINE Column column_at(const Bits *stripe)
{
    return (Column){north_of(stripe[0], stripe[-1]), stripe[0], south_of(stripe[0], stripe[1])};
}

typedef struct {
    Bits north, south, west, east;
    Bits north_west, north_east, south_west, south_east;
} Neighbours;

/* What a pass sees: those earlier in the scan as it leaves them, and the rest as it found them. */
VECTOR_INLINE Neighbours neighbours_in_pass(Column found, Column left)
{
    return (Neighbours){
        .north = left.north,
        .south = found.south,
        .west = west_of(left.own),
        .east = east_of(found.own),
        .north_west = west_of(left.north),
        .north_east = east_of(choose((Bits){0} + ROW(0), left.north, found.north)),
        .south_west = west_of(choose((Bits){0} + ROW(3), found.south, left.south)),
        .south_east = east_of(found.south),
    };
}

VECTOR_INLINE Neighbours choose_neighbours(Bits where, Neighbours a, Neighbours b)
{
    return (Neighbours){
        choose(where, a.north, b.north),
        choose(where, a.south, b.south),
        choose(where, a.west, b.west),
        choose(where, a.east, b.east),
        choose(where, a.north_west, b.north_west),
        choose(where, a.north_east, b.north_east),
        choose(where, a.south_west, b.south_west),
        choose(where, a.south_east, b.south_east),
    };
}

/* Where at least so many of some neighbours are significant. */
typedef struct {
    Bits one, two, three;
} Count;

VECTOR_INLINE Count count_pair(Bits a, Bits b)
{
    return (Count){a | b, a & b};
}

VECTOR_INLINE Count add_pairs(Count a, Count b)
{
    return (Count){a.one | b.one, a.two | b.two | (a.one & b.one),
                   (a.two & b.one) | (a.one & b.two)};
}

/* The four bits of the contexts of table D.1. See context_of_zero(). */
VECTOR_INLINE void zero_contexts_in_hh(Bits *out, Count straight, Count diagonal)
{
    Bits exactly_one = diagonal.one & ~diagonal.two;
    Bits exactly_two = diagonal.two & ~diagonal.three;
    Bits plus_one = straight.one & ~straight.two;
    /* 0, 1 or 2 with no diagonal; 3, 4 or 5 with one; 6 or 7 with two; 8 with more. */
    out[0] = choose(diagonal.two, exactly_two & straight.one, diagonal.one ^ plus_one);
    out[1] = choose(diagonal.one, exactly_two | (exactly_one & ~straight.one), straight.two);
    out[2] = exactly_two | (exactly_one & straight.one);
    out[3] = diagonal.three;
}

VECTOR_INLINE void zero_contexts(Bits *out, Count along, Count other, Count diagonal)
{
    /* With none along, 0 to 2 by the diagonals or else 3 or 4; 5 to 7 with one; 8 with two. */
    Bits exactly_one = along.one & ~along.two;
    Bits is_three = other.one & ~other.two;
    Bits is_one = ~other.one & diagonal.one & ~diagonal.two;
    Bits is_two = ~other.one & diagonal.two;
    out[0] = choose(along.one, exactly_one & (other.one | ~diagonal.one), is_three | is_one);
    out[1] = choose(along.one, exactly_one & (other.one | diagonal.one), is_three | is_two);
    out[2] = choose(along.one, exactly_one, other.two);
    out[3] = along.two;
}

VECTOR_INLINE void find_zero_contexts(Bits *out, Neighbours around, Orientation orientation)
{
    Count across = count_pair(around.west, around.east);
    Count down = count_pair(around.north, around.south);
    Count diagonal = add_pairs(count_pair(around.north_west, around.north_east),
                               count_pair(around.south_west, around.south_east));
    if (orientation == BAND_HH)
        zero_contexts_in_hh(out, add_pairs(across, down), diagonal);
    else if (orientation == BAND_HL)
        zero_contexts(out, down, across, diagonal);
    else
        zero_contexts(out, across, down, diagonal);
}

/* The sum of two neighbours' signs. */
typedef struct {
    Bits tells, is_negative;
} Hint;

VECTOR_INLINE Hint hint_of(Bits a, Bits a_negative, Bits b, Bits b_negative)
{
    Bits any_negative = (a & a_negative) | (b & b_negative);
    Bits any_positive = (a & ~a_negative) | (b & ~b_negative);
    return (Hint){any_negative ^ any_positive, any_negative & ~any_positive};
}

/* The high half of the tokens of those that become significant. */
VECTOR_INLINE void find_signs(Bits *token, Bits born, Neighbours around, Column negative)
{
    Hint across = hint_of(around.west, west_of(negative.own), around.east, east_of(negative.own));
    Hint down = hint_of(around.north, negative.north, around.south, negative.south);
    Bits expected = choose(across.tells, across.is_negative, down.is_negative);
    Bits opposed = across.tells & down.tells & (across.is_negative ^ down.is_negative);
    token[TOKEN_VALUE] = born & (expected ^ negative.own);
    token[TOKEN_ACROSS] = born & across.tells;
    token[TOKEN_DOWN] = born & down.tells;
    token[TOKEN_AGREEING] = born & ~opposed;
}

/* Each coefficient's bit, ORed with those above it in its column of the stripe. */
VECTOR_INLINE Bits from_first_down(Bits bits)
{
    bits |= north_within(bits);
    return bits | (bits << 2 & (ROW(2) | ROW(3)));
}

typedef struct {
    Bits tokens;  /* where a run's token is: at the column's first 1, or else at its top */
    Bits covered; /* those that it stands for */
} Runs;

/* The last pass takes a column as a run if it meets nothing significant in it or around it. */
VECTOR_INLINE Runs find_runs(Bits busy, Neighbours around, Bits ones)
{
    busy |= around.west | around.east | around.south | (around.north & ROW(0));
    busy |= around.north_west | around.north_east | around.south_west | around.south_east;
    Bits tops = ~from_first_down(busy) >> 3 & ROW(0);
    Bits columns = (tops << STRIPE) - tops;

    Bits ended = from_first_down(ones);
    Bits covered = columns & ~north_within(ended);
    return (Runs){(covered & ones) | (tops & ~ended >> 3), covered};
}

/* Overwrites the low half of some tokens with the four bits of `kind`. */
VECTOR_INLINE void set_kinds(Bits *token, Bits where, const Bits kind[4])
{
    UNROLLED
    for (int k = 0; k < 4; k++)
        token[k] = choose(where, kind[k], token[k]);
}

VECTOR_INLINE void list_stripe(Block *block, int plane, int s, Column between, Column after)
{
    const Bits all = ~(Bits){0};
    Column before = column_at(&block->significant[plane + 1][1 + s]);
    Bits propagated = block->propagated[s];
    Bits ones = block->ones[plane][s];
    Neighbours around = choose_neighbours(propagated, neighbours_in_pass(before, between),
                                          neighbours_in_pass(between, after));
    Bits token[TOKEN_PLANES];
    find_zero_contexts(token, around, block->orientation);
    find_signs(token, ones & ~before.own, around, column_at(&block->negative[1 + s]));

    _Static_assert(TOKEN_RUN == 0xc, "the row goes into the two lowest bits");
    Runs runs = find_runs(between.own | ~block->inside, around, ones);
    set_kinds(token, runs.tokens,
              (Bits[]){all & (ROW(1) | ROW(3)), all & (ROW(2) | ROW(3)), all, all});

    _Static_assert(TOKEN_REFINE == 0x9, "alone is 1001, in company 1010, and again 1011");
    Bits again = block->significant[plane + 2][1 + s];
    Bits column = between.north | between.own | between.south;
    Bits in_company = between.north | between.south | west_of(column) | east_of(column);
    set_kinds(token, before.own, (Bits[]){again | ~in_company, again | in_company, {0}, all});
    token[TOKEN_VALUE] |= ones & before.own;

    _Alignas(Vector) uint8_t tokens[STRIPE_AREA];
    vector_bytes_of_planes(tokens, token);
    Bits left = block->inside & ~(before.own | propagated | runs.covered);
    if (!is_empty(propagated | before.own)) {
        tokens_append(&block->passes[PASS_PROPAGATE], tokens, propagated);
        tokens_append(&block->passes[PASS_REFINE], tokens, before.own);
    }
    tokens_append(&block->passes[PASS_CLEAN_UP], tokens, left | runs.tokens);
}

static void list_plane(Block *block, int plane)
{
    for (int s = 0; s < block->stripe_count; s++) {
        Column between = column_at(&block->between[1 + s]);
        Column after = column_at(&block->significant[plane][1 + s]);
        if (is_empty(after.north | after.own | between.south) && block->size >= STRIPE)
            tokens_append_runs(&block->passes[PASS_CLEAN_UP], block->size);
        else
            list_stripe(block, plane, s, between, after);
    }
}

static Bits inside_of(int size)
{
    uint64_t rows = size < STRIPE ? ROW(0) | ROW(1) : UINT64_MAX;
    Bits inside = {0};
    for (int word = 0; word < 4; word++) {
        int count = STRIPE * size - 64 * word;
        if (count > 0)
            inside[word] = rows & UINT64_MAX >> (64 - MIN(count, 64));
    }
    return inside;
}

void VARIANT(decisions_list)(Decisions *decisions, const Quantised *quantised)
{
    Block block; /* large, and so not zeroed */
    block.size = quantised->size;
    block.stripe_count = (quantised->size + STRIPE - 1) / STRIPE;
    block.orientation = quantised->orientation;
    block.inside = inside_of(quantised->size);
    for (int pass = 0; pass < PASS_COUNT; pass++)
        block.passes[pass].end = block.passes[pass].tokens;
    read_planes(&block, quantised);
    accumulate_planes(&block, quantised->planes);

    uint8_t *out = decisions_start(decisions, quantised);
    for (int plane = quantised->planes - 1; plane >= 0; plane--) {
        propagate(&block, plane);
        list_plane(&block, plane);
        for (int pass = 0; pass < PASS_COUNT; pass++)
            out = tokens_spell_out(&block.passes[pass], out);
        out = decisions_end_plane(decisions, out);
    }
}
