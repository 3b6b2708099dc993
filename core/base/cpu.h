/* Which vector instructions the kernels may use. */
#pragma once

/* Each level includes those before it. AVX-512 is that of Ice Lake and Zen 4, with VBMI2. */
typedef enum { CPU_PLAIN, CPU_AVX2, CPU_AVX512, CPU_LEVEL_COUNT } CpuLevel;

/* The best that this processor and this build have, but none above the one that KILN_CPU names. */
CpuLevel cpu_level(void);

const char *cpu_level_name(CpuLevel level);
