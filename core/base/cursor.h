/*
 * Bounds-checked reading of binary formats. A read past the end gives zeros and sets `overrun`,
 * so a parser reads a whole structure and checks once.
 */
#pragma once

#include "core/base/bytes.h"

typedef struct {
    Bytes rest;
    bool overrun;
} Cursor;

Bytes cursor_take(Cursor *cursor, size_t size); /* empty on overrun */
void cursor_read(Cursor *cursor, void *out, size_t size);

uint8_t cursor_u8(Cursor *cursor);
uint32_t cursor_le(Cursor *cursor, int size); /* integers of 1 to 4 bytes */
uint32_t cursor_be(Cursor *cursor, int size);
float cursor_f32(Cursor *cursor); /* little-endian */
