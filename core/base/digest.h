/* SHA-256, which names content. */
#pragma once

#include "core/base/uuid.h"

typedef struct {
    uint8_t bytes[32];
} Digest;

typedef struct {
    char text[2 * sizeof(Digest) + 1];
} DigestText;

Digest digest_of(Bytes bytes);
bool digest_equal(Digest a, Digest b);

/* Its first half, marked as a version 8 UUID. */
Uuid digest_uuid(Digest digest);

/* Hexadecimal. For use within one expression, as uuid_text(). */
DigestText digest_text(Digest digest);
