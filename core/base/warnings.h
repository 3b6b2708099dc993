/* What a caller should know about a result that was made all the same. */
#pragma once

#include "core/base/arena.h"

typedef struct {
    const char *code; /* stable; listed in docs/api.md */
    const char *detail;
    const char *item; /* the name of the inventory item that it is about; as a rule NULL */
} Warning;

typedef struct {
    Arena *arena;
    Warning *items;
    size_t count;
} Warnings;

void warnings_add(Warnings *warnings, const char *code, const char *format, ...) PRINTF_LIKE(3);
void warnings_name_item(Warnings *warnings, const char *item); /* of the one that was just added */
void warnings_add_once(Warnings *warnings, const char *code, const char *detail);
void warnings_add_all(Warnings *warnings, const Warnings *more);
