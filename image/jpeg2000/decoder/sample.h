/* A coefficient, as it passes from the block decoder through the wavelet. */
#pragma once

#include <stdint.h>

typedef union {
    uint32_t quantised; /* from the block decoder: a sign, above a magnitude in half steps */
    float real;         /* for the 9/7 wavelet */
    uint32_t whole;     /* for the 5/3 one: two's complement, which hostile values may wrap round */
} Sample;
