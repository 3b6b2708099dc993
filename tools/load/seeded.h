/* Chance that a seed decides, so that a load test can be repeated. */
#pragma once

#include <stdint.h>

/* A well-mixed number that depends on nothing else. */
uint32_t seeded_number(uint32_t seed, uint32_t number, uint32_t purpose);
