#include "image/jpeg2000/encoder/codeword.h"

#include <endian.h>
#include <string.h>

enum {
    REGISTER_BITS = 16,
    MARGIN = 16, /* bytes around a number, so that it can be read and written in whole words */
    /* The first interval starts at 0 and ends at a half, so the number's first bit is not sent. */
    FIRST_BIT = 1,
    LONGEST_LOOK = 32, /* bits; a cut that long before a plane's end is too unlikely to look for */
};

void codeword_end_plane(Codeword *codeword, Interval interval)
{
    codeword->planes[codeword->plane_count].bits = codeword->bits;
    codeword->planes[codeword->plane_count].interval = interval;
    codeword->plane_count++;
}

/* The number in the last interval that ends with the most ones: T.800, figure C.12. */
static CodewordPiece last_piece(const Codeword *codeword)
{
    Interval last = codeword->planes[codeword->plane_count - 1].interval;
    return (CodewordPiece){last.low + last.length > 0xffff ? 0xffff : 0x7fff, REGISTER_BITS};
}

/* Adds the pieces up from the last, into a big-endian number that goes on with ones. */
static const uint8_t *add_up(Codeword *codeword)
{
    size_t piece_count = codeword->pieces.size / sizeof(CodewordPiece);
    size_t size = (codeword->bits - FIRST_BIT + 7) / 8;
    uint8_t *number = buffer_reserve(&codeword->pieces, MARGIN + size + MARGIN) + MARGIN;
    const CodewordPiece *pieces = (const CodewordPiece *)codeword->pieces.data;
    uint8_t *end = memset(number + size, 0xff, MARGIN);

    size_t held_bits = 8 * size - (codeword->bits - FIRST_BIT);
    uint64_t held = (1U << held_bits) - 1;
    for (size_t i = piece_count; i-- > 0;) {
        held += (uint64_t)pieces[i].value << held_bits;
        held_bits += pieces[i].bits;
        memcpy(end - sizeof held, &(uint64_t){htobe64(held)}, sizeof held);
        end -= held_bits / 8;
        held >>= held_bits / 8 * 8;
        held_bits %= 8;
    }
    return number;
}

/* From 1 to LONGEST_LOOK bits of the number. */
static uint64_t bits_at(const uint8_t *number, size_t from, size_t count)
{
    uint64_t word;
    size_t place = from + 8 - FIRST_BIT;
    memcpy(&word, number - 1 + place / 8, sizeof word);
    return be64toh(word) << place % 8 >> (64 - count);
}

/* The bytes that are sent. After 0xff comes one with only seven bits. */
typedef struct {
    const uint8_t *number;
    size_t bits; /* of the number, that they hold */
    uint8_t *bytes;
    size_t size;
    bool may_end; /* a segment is not empty, and does not end with 0xff */
} Stuffing;

static inline void stuff_byte(Stuffing *stuffing)
{
    uint8_t byte = (uint8_t)bits_at(stuffing->number, stuffing->bits, 8);
    stuffing->bits += 8;
    if (__builtin_expect(!stuffing->may_end && stuffing->size > 0, 0)) {
        byte >>= 1;
        stuffing->bits--;
    }
    stuffing->bytes[stuffing->size++] = byte;
    stuffing->may_end = byte != 0xff;
}

/*
 * A decoder continues a cut codeword with ones, which can only make the number larger. So the
 * bytes are enough for a plane as soon as it then stays below the top of that plane's interval.
 */
static bool is_enough(const Stuffing *stuffing, size_t plane_bits, Interval interval)
{
    size_t end = plane_bits + REGISTER_BITS;
    if (!stuffing->may_end || stuffing->bits + LONGEST_LOOK < end)
        return false;
    if (stuffing->bits >= end)
        return true;
    size_t unsent = end - stuffing->bits;
    uint64_t growth = ((uint64_t)1 << unsent) - bits_at(stuffing->number, stuffing->bits, unsent);
    uint64_t in_register = bits_at(stuffing->number, plane_bits, REGISTER_BITS);
    uint16_t room = (uint16_t)(interval.low + interval.length - in_register);
    return growth <= room;
}

void codeword_settle(Codeword *codeword, Arena *arena, CodeBlock *block)
{
    codeword_add(codeword, last_piece(codeword));
    size_t most_size = codeword->bits / 7 + 2;
    Stuffing stuffing = {add_up(codeword), FIRST_BIT, arena_alloc(arena, most_size, 1)};
    for (int n = 0; n < codeword->plane_count; n++) {
        while (!is_enough(&stuffing, codeword->planes[n].bits, codeword->planes[n].interval))
            stuff_byte(&stuffing);
        block->lengths[n + 1] = stuffing.size;
    }
    block->planes = codeword->plane_count;
    block->data = (Bytes){stuffing.bytes, stuffing.size};

    codeword->pieces.size = 0;
    codeword->bits = 0;
    codeword->plane_count = 0;
}
