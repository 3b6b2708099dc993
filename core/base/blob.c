#include "core/base/blob.h"

#include <string.h>

Blob *blob_new(Bytes bytes)
{
    Blob *blob = shared_new(sizeof *blob + bytes.size);
    uint8_t *data = (uint8_t *)(blob + 1);
    if (bytes.size > 0)
        memcpy(data, bytes.data, bytes.size);
    blob->bytes = (Bytes){data, bytes.size};
    blob->digest = digest_of(bytes);
    return blob;
}

Blob *blob_from_buffer(Buffer *buffer)
{
    Blob *blob = blob_new(buffer_bytes(buffer));
    buffer_free(buffer);
    return blob;
}
