/* Which vector instructions the kernels may use. */
#pragma once

typedef enum { CPU_PLAIN, CPU_AVX2 } CpuLevel;

/* The best that this processor and this build have; CPU_PLAIN if KILN_CPU is "plain". */
CpuLevel cpu_level(void);

const char *cpu_level_name(CpuLevel level);
