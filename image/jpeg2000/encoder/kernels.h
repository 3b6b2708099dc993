/* The encoder's inner loops, for one kind of processor. Every kind writes the same bytes. */
#pragma once

#include "core/base/cpu.h"
#include "image/jpeg2000/encoder/fixed_kernels.h"
#include "image/jpeg2000/encoder/float_kernels.h"
#include "image/jpeg2000/encoder/mq.h"

typedef struct {
    const FloatKernels *floats;
    const FixedKernels *fixed;
    void (*list_decisions)(Decisions *decisions, const Quantised *quantised);
    void (*code_decisions)(const MqSupply *supply);
} EncoderKernels;

const EncoderKernels *encoder_kernels_for(CpuLevel level);
