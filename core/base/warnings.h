/* What a caller should know about a result that was made all the same. */
#pragma once

#include "core/base/arena.h"

typedef struct {
    const char *code; /* stable; listed in docs/api.md */
    const char *detail;
} Warning;

typedef struct {
    Arena *arena;
    Warning *items;
    size_t count;
} Warnings;

void warnings_add(Warnings *warnings, const char *code, const char *format, ...) PRINTF_LIKE(3);
void warnings_add_once(Warnings *warnings, const char *code, const char *detail);
void warnings_add_all(Warnings *warnings, const Warnings *more);
