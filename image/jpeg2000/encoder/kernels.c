#include "image/jpeg2000/encoder/kernels.h"

const EncoderKernels *encoder_kernels_for(CpuLevel level)
{
    static const EncoderKernels by_level[] = {
        [CPU_PLAIN] = {&float_kernels_plain, &fixed_kernels_plain, decisions_list_plain,
                       mq_code_plain},
#ifdef HAVE_AVX2
        [CPU_AVX2] = {&float_kernels_avx2, &fixed_kernels_avx2, decisions_list_avx2, mq_code_avx2},
#endif
#ifdef HAVE_AVX512
        [CPU_AVX512] = {&float_kernels_avx2, &fixed_kernels_avx512, decisions_list_avx512,
                        mq_code_avx512},
#endif
    };
    return &by_level[(size_t)level < COUNT_OF(by_level) ? level : CPU_PLAIN];
}
