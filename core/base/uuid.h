/* The ids of assets, agents and bakes. */
#pragma once

#include "core/base/bytes.h"

typedef struct {
    uint8_t bytes[16]; /* in text order, as on the wire */
} Uuid;

enum { UUID_TEXT_LENGTH = 36 };

typedef struct {
    char text[UUID_TEXT_LENGTH + 1];
} UuidText;

/* A constant, from the five groups of its text form written as hexadecimal numbers. */
#define UUID_INIT(a, b, c, d, e)                                                          \
    {                                                                                     \
        {                                                                                 \
            UUID_PAIR((a) >> 16), UUID_PAIR(a), UUID_PAIR(b), UUID_PAIR(c), UUID_PAIR(d), \
                UUID_PAIR((uint64_t)(e) >> 32), UUID_PAIR((e) >> 16), UUID_PAIR(e)        \
        }                                                                                 \
    }
#define UUID_PAIR(n) (uint8_t)((n) >> 8 & 0xff), (uint8_t)((n)&0xff)

/* Reads exactly the hyphenated form, in either letter case. */
bool uuid_parse(Bytes text, Uuid *id);

/* Reads the id that a file is named by: its base name starts with it. */
bool uuid_from_file_name(const char *path, Uuid *id);

/* Lower case. For use within one expression: printf("%s", uuid_text(id).text). */
UuidText uuid_text(Uuid id);

bool uuid_equal(Uuid a, Uuid b);
bool uuid_is_null(Uuid id);

/* The position of id in the array, or count if it is not there. */
size_t uuid_find(const Uuid *ids, size_t count, Uuid id);
