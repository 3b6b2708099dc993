/* The content of a file or an asset, with its digest. Release with shared_release(). */
#pragma once

#include "core/base/digest.h"
#include "core/base/shared.h"

typedef struct {
    Shared shared;
    Bytes bytes;
    Digest digest;
} Blob;

Blob *blob_new(Bytes bytes) ALLOCATOR;            /* copies */
Blob *blob_from_buffer(Buffer *buffer) ALLOCATOR; /* frees the buffer */
