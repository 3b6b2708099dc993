/* Include vector.h instead. */
#pragma once

typedef __m256i Vector;

#define VARIANT(name) name##_avx2
#define VECTOR(operation) _mm256_##operation

/* The 16-bit elements moved by one place, with one more from the vector after or before. */
VECTOR_INLINE Vector vector_following(Vector own, Vector after)
{
    return _mm256_alignr_epi8(_mm256_permute2x128_si256(own, after, 0x21), own, 2);
}

VECTOR_INLINE Vector vector_preceding(Vector before, Vector own)
{
    return _mm256_alignr_epi8(own, _mm256_permute2x128_si256(before, own, 0x21), 14);
}

/* Packing works within 128 bits. This puts the result of packing two vectors in order. */
VECTOR_INLINE Vector vector_after_packing(Vector packed)
{
    return _mm256_permute4x64_epi64(packed, _MM_SHUFFLE(3, 1, 2, 0));
}

/* So does unpacking. After this, unpacking two vectors gives two that are in order. */
VECTOR_INLINE Vector vector_before_interleaving(Vector elements)
{
    return _mm256_permute4x64_epi64(elements, _MM_SHUFFLE(3, 1, 2, 0));
}

/* The same for unpacking the bytes of four vectors, in two rounds. */
VECTOR_INLINE Vector vector_before_unpacking(Vector bytes)
{
    return _mm256_permutevar8x32_epi32(bytes, _mm256_setr_epi32(0, 2, 4, 6, 1, 3, 5, 7));
}

/* Negates the 16-bit values whose `signs` are negative. Where a sign is 0, so is the value. */
VECTOR_INLINE Vector vector_with_signs(Vector values, Vector signs)
{
    return _mm256_sign_epi16(values, signs);
}

VECTOR_INLINE Vector vector_of_table(const uint8_t table[16])
{
    return _mm256_broadcastsi128_si256(_mm_loadu_si128((const __m128i *)table));
}

VECTOR_INLINE uint64_t vector_top_bits(Vector bytes)
{
    return (uint32_t)_mm256_movemask_epi8(bytes);
}

/* For each choice among eight bytes, the places of the chosen ones. */
#define PLACE(chosen, i) \
    ((uint64_t)((chosen) >> (i)&1) * (i) << 8 * __builtin_popcount((chosen) & ((1 << (i)) - 1)))
#define PLACES(n)                                                                        \
    (PLACE(n, 1) | PLACE(n, 2) | PLACE(n, 3) | PLACE(n, 4) | PLACE(n, 5) | PLACE(n, 6) | \
     PLACE(n, 7))
#define PLACES_4(n) PLACES(n), PLACES((n) + 1), PLACES((n) + 2), PLACES((n) + 3)
#define PLACES_16(n) PLACES_4(n), PLACES_4((n) + 4), PLACES_4((n) + 8), PLACES_4((n) + 12)
#define PLACES_64(n) PLACES_16(n), PLACES_16((n) + 16), PLACES_16((n) + 32), PLACES_16((n) + 48)

/* Appends the chosen ones of a vector's worth of bytes. It may write as many past the end. */
VECTOR_INLINE uint8_t *vector_append_chosen(uint8_t *out, const uint8_t *bytes, uint64_t chosen)
{
    static const uint64_t places[] = {PLACES_64(0), PLACES_64(64), PLACES_64(128), PLACES_64(192)};
    UNROLLED
    for (size_t i = 0; i < sizeof(Vector); i += 8) {
        uint8_t choice = (uint8_t)(chosen >> i);
        __m128i eight = _mm_loadl_epi64((const __m128i *)(bytes + i));
        __m128i order = _mm_loadl_epi64((const __m128i *)&places[choice]);
        _mm_storel_epi64((__m128i *)out, _mm_shuffle_epi8(eight, order));
        out += __builtin_popcount(choice);
    }
    return out;
}

/* Exchanges the `mask` bits of `second` with the bits `distance` above them in `first`. */
VECTOR_INLINE void exchange_bits(Bits *first, Bits *second, int distance, uint64_t mask)
{
    Bits differing = (*first >> distance ^ *second) & mask;
    *second ^= differing;
    *first ^= differing << distance;
}

/* Bit k of byte n is bit n of planes[k]. */
VECTOR_INLINE void vector_bytes_of_planes(uint8_t bytes[256], const Bits planes[8])
{
    /* After this, byte j of rows[i] is byte 8 j + i of the result. */
    static const uint64_t masks[] = {0x5555555555555555, 0x3333333333333333, 0x0f0f0f0f0f0f0f0f};
    Bits rows[8];
    UNROLLED
    for (int i = 0; i < 8; i++)
        rows[i] = planes[i];
    UNROLLED
    for (int round = 0; round < 3; round++) {
        UNROLLED
        for (int i = 0; i < 8; i++)
            if (!(i >> round & 1))
                exchange_bits(&rows[i], &rows[i + (1 << round)], 1 << round, masks[round]);
    }

    /* Three perfect shuffles interleave eight vectors, in each of their halves. */
    UNROLLED
    for (int round = 0; round < 3; round++) {
        Bits mixed[8];
        UNROLLED
        for (int i = 0; i < 4; i++) {
            mixed[2 * i] = (Bits)_mm256_unpacklo_epi8((Vector)rows[i], (Vector)rows[i + 4]);
            mixed[2 * i + 1] = (Bits)_mm256_unpackhi_epi8((Vector)rows[i], (Vector)rows[i + 4]);
        }
        UNROLLED
        for (int i = 0; i < 8; i++)
            rows[i] = mixed[i];
    }
    UNROLLED
    for (int i = 0; i < 8; i++)
        _mm256_storeu2_m128i((__m128i *)bytes + 8 + i, (__m128i *)bytes + i, (Vector)rows[i]);
}
