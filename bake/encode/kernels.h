/* The encoder's inner loops, for one kind of processor. Every kind writes the same bytes. */
#pragma once

#include "bake/encode/fixed_kernels.h"
#include "bake/encode/float_kernels.h"
#include "bake/encode/mq.h"
#include "core/base/cpu.h"

typedef struct {
    const FloatKernels *floats;
    const FixedKernels *fixed;
    void (*list_decisions)(Decisions *decisions, const Quantised *quantised);
    void (*code_decisions)(const MqSupply *supply);
} EncoderKernels;

const EncoderKernels *encoder_kernels_for(CpuLevel level);
