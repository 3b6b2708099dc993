/* libFuzzer's entry points. KILN_FUZZ_TARGET says what is fuzzed. */
#include <stdlib.h>

#include "tests/fuzz/targets.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

__attribute__((constructor)) static void choose(void)
{
    const char *target = getenv("KILN_FUZZ_TARGET");
    fuzz_choose(target ? target : "");
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    fuzz_one((Bytes){data, size});
    return 0;
}
