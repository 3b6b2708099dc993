/* Include vector.h instead. vector_avx2.h says what each of these does. */
#pragma once

typedef __m512i Vector;

#define VARIANT(name) name##_avx512
#define VECTOR(operation) _mm512_##operation

VECTOR_INLINE Vector vector_following(Vector own, Vector after)
{
    return _mm512_alignr_epi8(_mm512_alignr_epi64(after, own, 2), own, 2);
}

VECTOR_INLINE Vector vector_preceding(Vector before, Vector own)
{
    return _mm512_alignr_epi8(own, _mm512_alignr_epi64(own, before, 6), 14);
}

VECTOR_INLINE Vector vector_after_packing(Vector packed)
{
    return _mm512_permutexvar_epi64(_mm512_setr_epi64(0, 2, 4, 6, 1, 3, 5, 7), packed);
}

VECTOR_INLINE Vector vector_before_interleaving(Vector elements)
{
    return _mm512_permutexvar_epi64(_mm512_setr_epi64(0, 4, 1, 5, 2, 6, 3, 7), elements);
}

VECTOR_INLINE Vector vector_before_unpacking(Vector bytes)
{
    Vector order = _mm512_setr_epi32(0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15);
    return _mm512_permutexvar_epi32(order, bytes);
}

VECTOR_INLINE Vector vector_with_signs(Vector values, Vector signs)
{
    Vector negative = _mm512_srai_epi16(signs, 15);
    return _mm512_sub_epi16(values ^ negative, negative);
}

VECTOR_INLINE Vector vector_of_table(const uint8_t table[16])
{
    return _mm512_broadcast_i32x4(_mm_loadu_si128((const __m128i *)table));
}

VECTOR_INLINE uint64_t vector_top_bits(Vector bytes)
{
    return _mm512_movepi8_mask(bytes);
}

/* Compressing straight into memory, or onto zeros, is slow on some processors. */
VECTOR_INLINE uint8_t *vector_append_chosen(uint8_t *out, const uint8_t *bytes, uint64_t chosen)
{
    Vector all = _mm512_loadu_si512(bytes);
    _mm512_storeu_si512(out, _mm512_mask_compress_epi8(all, chosen, all));
    return out + __builtin_popcountll(chosen);
}

VECTOR_INLINE void vector_bytes_of_planes(uint8_t bytes[256], const Bits planes[8])
{
    /* Masks come from memory faster than from vector registers, so the planes are kept there. */
    typedef uint64_t Mask __attribute__((may_alias));
    const volatile Mask *masks = (const volatile Mask *)planes;
    UNROLLED
    for (int part = 0; part < 4; part++) {
        Vector sum = _mm512_setzero_si512();
        UNROLLED
        for (int k = 0; k < 8; k++)
            sum = _mm512_mask_add_epi8(sum, masks[4 * k + part], sum,
                                       _mm512_set1_epi8((char)(1 << k)));
        _mm512_storeu_si512(bytes + part * sizeof sum, sum);
    }
}
