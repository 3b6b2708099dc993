#include "image/jpeg2000/decoder/mq.h"

#include <endian.h>
#include <string.h>

enum { QUICK_BYTES = 6, LARGEST_AFTER_STUFFING = 0x8f };

static bool has_stuffing(uint64_t bytes)
{
    const uint64_t ones = UINT64_MAX / 0xff;
    return (~bytes - ones) & bytes & ones << 7;
}

/*
 * After 0xff comes a byte of seven bits, whose eighth is a carry, or else a marker. From a marker
 * or the end on, all bits are ones. A carry is left until its byte is due, as in the standard.
 */
static MqRefill refill_bytewise(MqSource *source, uint64_t code, int spare)
{
    while (spare < 0) {
        uint8_t byte = source->rest.size > 0 ? *source->rest.data : 0xff;
        bool is_stuffed = source->last == 0xff;
        if (is_stuffed && byte > LARGEST_AFTER_STUFFING)
            return (MqRefill){code + (UINT64_MAX >> (16 + spare)), MQ_SPARE_BITS};
        spare += is_stuffed ? 7 : 8;
        code += (uint64_t)byte << (MQ_SPARE_BITS - spare);
        source->last = byte;
        source->rest = bytes_after(source->rest, 1);
    }
    return (MqRefill){code, spare};
}

MqRefill mq_refill(MqSource *source, uint64_t code, int spare)
{
    uint64_t bytes;
    if (source->rest.size < sizeof bytes || source->last == 0xff)
        return refill_bytewise(source, code, spare);
    memcpy(&bytes, source->rest.data, sizeof bytes);
    bytes = be64toh(bytes) >> (64 - 8 * QUICK_BYTES);
    if (has_stuffing(bytes))
        return refill_bytewise(source, code, spare);
    source->rest.data += QUICK_BYTES;
    source->rest.size -= QUICK_BYTES;
    return (MqRefill){code + (bytes << -spare), spare + 8 * QUICK_BYTES};
}

/* The top bit of the code starts clear, and the other 15 are wanted at once. */
MqDecoder mq_start(MqSource *source, Bytes codeword)
{
    *source = (MqSource){codeword};
    MqRefill first = mq_refill(source, 0, -15);
    return (MqDecoder){(uint64_t)1 << 63, first.code, first.spare};
}
