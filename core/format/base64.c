#include "core/format/base64.h"

#include <nettle/base64.h>

void base64_add(Buffer *out, Bytes bytes)
{
    size_t length = BASE64_ENCODE_RAW_LENGTH(bytes.size);
    if (length > 0)
        base64_encode_raw((char *)buffer_reserve(out, length), bytes.size, bytes.data);
    out->size += length;
}

bool base64_parse(Bytes text, Buffer *out, Error *err)
{
    struct base64_decode_ctx context;
    base64_decode_init(&context);
    size_t size = BASE64_DECODE_LENGTH(text.size);
    uint8_t *space = buffer_reserve(out, size);
    if (!base64_decode_update(&context, &size, space, text.size, (const char *)text.data) ||
        !base64_decode_final(&context))
        return FAIL(err, ERROR_INVALID, "not base64 with padding");
    out->size += size;
    return true;
}
