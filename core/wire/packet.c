#include "core/wire/packet.h"

#include <string.h>

#include "core/base/cursor.h"

enum {
    HEADER_SIZE = 6,
    UNUSED_FLAGS = 0x0f,
    LOW_FREQUENCY = 0xffff,
    ACK_SIZE = 4,
    LONGEST_RUN = 255
};

bool packet_recognises(Bytes bytes)
{
    Cursor in = {.rest = bytes};
    uint8_t flags = cursor_u8(&in);
    cursor_be(&in, 4);
    return !(flags & UNUSED_FLAGS) && cursor_u8(&in) == 0 && cursor_be(&in, 2) == LOW_FREQUENCY;
}

static bool expand_zeros(Bytes coded, Buffer *out, Error *err)
{
    for (Cursor in = {.rest = coded}; in.rest.size > 0;) {
        uint8_t byte = cursor_u8(&in);
        size_t count = 1;
        if (byte == 0) {
            /* Each further zero before the length stands for 256. */
            uint8_t length;
            for (count = 0; (length = cursor_u8(&in)) == 0 && !in.overrun;)
                count += LONGEST_RUN + 1;
            count += length;
        }
        if (in.overrun)
            return FAIL(err, ERROR_INVALID, "the packet ends inside a run of zeros");
        if (out->size + count > PACKET_SIZE_LIMIT)
            return FAIL(err, ERROR_TOO_LARGE, "the packet expands past the limit of 64 KiB");
        memset(buffer_reserve(out, count), byte, count);
        out->size += count;
    }
    return true;
}

bool packet_parse(Arena *arena, Bytes bytes, Packet *packet, Error *err)
{
    if (!packet_recognises(bytes))
        return FAIL(err, ERROR_INVALID, "not a packet with a low-frequency message");
    if (bytes.size > PACKET_SIZE_LIMIT)
        return FAIL(err, ERROR_TOO_LARGE, "larger than the limit of 64 KiB for a packet");
    Cursor in = {.rest = bytes};
    *packet = (Packet){.flags = cursor_u8(&in)};
    packet->sequence = cursor_be(&in, 4);

    Bytes content = bytes_after(bytes, HEADER_SIZE);
    if (packet->flags & PACKET_ACKS) {
        size_t size = (size_t)content.data[content.size - 1] * ACK_SIZE;
        if (size >= content.size)
            return FAIL(err, ERROR_INVALID, "the packet is too short for its acks");
        content.size -= size + 1;
        packet->acks = (Bytes){content.data + content.size, size};
    }
    if (packet->flags & PACKET_ZERO_CODED) {
        Buffer expanded = {0};
        bool ok = expand_zeros(content, &expanded, err);
        content = arena_adopt(arena, &expanded);
        if (!ok)
            return false;
    }
    in = (Cursor){.rest = content};
    packet->number = (uint16_t)cursor_be(&in, 4);
    packet->body = in.rest;
    if (in.overrun)
        return FAIL(err, ERROR_INVALID, "the packet ends before its message number");
    return true;
}

static void code_zeros(Bytes plain, Buffer *out)
{
    for (size_t i = 0; i < plain.size;) {
        unsigned run = 0;
        for (; i < plain.size && plain.data[i] == 0 && run < LONGEST_RUN; i++)
            run++;
        if (run > 0)
            buffer_add_be(out, run, 2);
        else
            buffer_add_u8(out, plain.data[i++]);
    }
}

void packet_write(Buffer *out, const Packet *packet)
{
    Buffer plain = {0};
    Buffer coded = {0};
    buffer_add_be(&plain, (uint32_t)LOW_FREQUENCY << 16 | packet->number, 4);
    buffer_add(&plain, packet->body.data, packet->body.size);
    code_zeros(buffer_bytes(&plain), &coded);
    bool zero_coded = packet->flags & PACKET_ZERO_CODED && coded.size < plain.size;

    buffer_add_u8(out, packet->flags & ~(PACKET_ACKS | (zero_coded ? 0U : PACKET_ZERO_CODED)));
    buffer_add_be(out, packet->sequence, 4);
    buffer_add_u8(out, 0); /* no extra header */
    buffer_add(out, zero_coded ? coded.data : plain.data, zero_coded ? coded.size : plain.size);
    buffer_free(&plain);
    buffer_free(&coded);
}
