#include "tools/load/seeded.h"

uint32_t seeded_number(uint32_t seed, uint32_t number, uint32_t purpose)
{
    uint64_t state = ((uint64_t)seed << 32 | number) + (purpose + 1) * 0x9e3779b97f4a7c15U;
    for (int round = 0; round < 3; round++)
        state = (state ^ state >> 29) * 0xd6e8feb86659fd93U;
    return (uint32_t)(state >> 32);
}
