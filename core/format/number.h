/*
 * Numbers in text. The whole string must be the number, space around it aside. The programs never
 * call setlocale(), so the decimal mark is always a point.
 */
#pragma once

#include "core/base/error.h"

bool number_parse_int(const char *text, int low, int high, int *value, Error *err);
bool number_parse_float(const char *text, float *value, Error *err); /* finite */

/* Exactly `count` numbers, between runs of the given separators. */
bool number_parse_floats(const char *text, const char *separators, float *values, size_t count,
                         Error *err);

typedef struct {
    char text[64];
} NumberText;

/* The fewest decimals that read back as the same float. For use within one expression. */
NumberText number_text(float value);
