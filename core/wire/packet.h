/* The framing of a UDP message: header, zero-coding and appended acks. */
#pragma once

#include "core/base/arena.h"
#include "core/base/error.h"

#define PACKET_SIZE_LIMIT (64 * KIB) /* also after zero-coding is undone */

enum { PACKET_ZERO_CODED = 0x80, PACKET_RELIABLE = 0x40, PACKET_RESENT = 0x20, PACKET_ACKS = 0x10 };

typedef struct {
    uint8_t flags;
    uint32_t sequence;
    uint16_t number; /* of a message of low frequency, as all appearance messages are */
    Bytes body;
    Bytes acks; /* four bytes each */
} Packet;

bool packet_recognises(Bytes bytes);
bool packet_parse(Arena *arena, Bytes bytes, Packet *packet, Error *err);

/* PACKET_ZERO_CODED is kept only if it makes the packet smaller. Writes no acks. */
void packet_write(Buffer *out, const Packet *packet);
