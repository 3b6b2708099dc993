#include "core/base/blob.h"

Buffer blob_start(size_t expected_size)
{
    size_t capacity = sizeof(Blob) + expected_size;
    return (Buffer){memory_raw(capacity), sizeof(Blob), capacity};
}

Blob *blob_finish(Buffer *buffer)
{
    Blob *blob = shared_adopt(memory_resize(buffer->data, buffer->size), buffer->size);
    blob->bytes = (Bytes){(const uint8_t *)(blob + 1), buffer->size - sizeof *blob};
    blob->digest = digest_of(blob->bytes);
    *buffer = (Buffer){0};
    return blob;
}

Blob *blob_new(Bytes bytes)
{
    Buffer buffer = blob_start(bytes.size);
    buffer_add(&buffer, bytes.data, bytes.size);
    return blob_finish(&buffer);
}

Blob *blob_from_buffer(Buffer *buffer)
{
    Blob *blob = blob_new(buffer_bytes(buffer));
    buffer_free(buffer);
    return blob;
}

size_t blob_total_size(Blob *const *blobs, size_t count)
{
    size_t bytes = 0;
    for (size_t i = 0; i < count; i++)
        bytes += blobs[i] ? blobs[i]->bytes.size : 0;
    return bytes;
}
