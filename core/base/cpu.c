#include "core/base/cpu.h"

#include <stdlib.h>
#include <string.h>

CpuLevel cpu_level(void)
{
    const char *chosen = getenv("KILN_CPU");
    if (chosen && strcmp(chosen, cpu_level_name(CPU_PLAIN)) == 0)
        return CPU_PLAIN;
#ifdef HAVE_AVX2
    /* Every processor that has these two has BMI1 and LZCNT too. */
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2"))
        return CPU_AVX2;
#endif
    return CPU_PLAIN;
}

const char *cpu_level_name(CpuLevel level)
{
    return level == CPU_AVX2 ? "avx2" : "plain";
}
