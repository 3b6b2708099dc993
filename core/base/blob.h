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

/* Without a copy: a buffer from blob_start() takes the content, and then becomes the blob. */
Buffer blob_start(size_t expected_size);
Blob *blob_finish(Buffer *buffer) ALLOCATOR;

size_t blob_total_size(Blob *const *blobs, size_t count); /* some of which may be NULL */
