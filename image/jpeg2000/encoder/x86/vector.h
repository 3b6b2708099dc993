/*
 * For the files that are compiled twice, once for AVX2 and once for AVX-512. The two headers give
 * the same operations on the widest vector, and VARIANT() gives each build's names their ending.
 */
#pragma once

#include <immintrin.h>
#include <stdbool.h>
#include <stdint.h>

#define VECTOR_INLINE static inline __attribute__((always_inline))
#define UNROLLED _Pragma("GCC unroll 32")

/* A bit for each of the 256 coefficients of a stripe. */
typedef uint64_t Bits __attribute__((vector_size(32)));

#ifdef __AVX512VBMI2__
#include "image/jpeg2000/encoder/x86/vector_avx512.h"
#else
#include "image/jpeg2000/encoder/x86/vector_avx2.h"
#endif

/* These take the usual operators, and may lie at any address. */
typedef int16_t Shorts __attribute__((vector_size(sizeof(Vector)), aligned(1), may_alias));
typedef uint16_t Words __attribute__((vector_size(sizeof(Vector)), aligned(1), may_alias));
typedef uint8_t Octets __attribute__((vector_size(sizeof(Vector)), aligned(1), may_alias));
typedef int32_t Sums __attribute__((vector_size(sizeof(Vector))));
