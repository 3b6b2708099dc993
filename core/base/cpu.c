#include "core/base/cpu.h"

#include <stdbool.h>
#include <stdlib.h>
#include <strings.h>

static bool has_avx2(void)
{
#ifdef HAVE_AVX2
    /* Every processor that has these two has BMI1, LZCNT and POPCNT too. */
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2");
#else
    return false;
#endif
}

static bool has_avx512(void)
{
#ifdef HAVE_AVX512
    return __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512vl") &&
           __builtin_cpu_supports("avx512vbmi") && __builtin_cpu_supports("avx512vbmi2");
#else
    return false;
#endif
}

CpuLevel cpu_level(void)
{
    CpuLevel best = !has_avx2() ? CPU_PLAIN : has_avx512() ? CPU_AVX512 : CPU_AVX2;
    const char *cap = getenv("KILN_CPU");
    for (CpuLevel level = CPU_PLAIN; cap && level < best; level++)
        if (strcasecmp(cap, cpu_level_name(level)) == 0)
            return level;
    return best;
}

const char *cpu_level_name(CpuLevel level)
{
    static const char *const names[CPU_LEVEL_COUNT] = {"plain", "avx2", "avx512"};
    return names[level];
}
