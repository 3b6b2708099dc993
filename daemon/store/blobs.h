/* The store's content, by digest. Assets and bakes refer to it. */
#pragma once

#include "core/base/blob.h"
#include "daemon/store/store.h"

/* Content that a look-up has found. Its size is known before it is loaded. */
typedef struct {
    Bytes key; /* empty if there is none */
    size_t size;
} StoredBlob;

/* From a row's digest and size, or from NULL for none. */
StoredBlob blobs_describe(Arena *arena, const SqlValue *cells);

/*
 * Sets loaded[i] to a new reference, unless wanted[i] has no key or has just been removed. The
 * caller releases them, after a failure too, and charges its allowance for what it keeps.
 */
bool blobs_load(StoreAccess access, const StoredBlob *wanted, size_t count, Blob **loaded,
                Error *err);

/* Content on its way in. */
typedef struct {
    const Blob **blobs;
    size_t count;
    size_t reserved;
    const SqlResult **insertions;
    size_t insertion_count;
} BlobUpload;

void blobs_want(Arena *arena, BlobUpload *upload, const Blob *blob); /* a repeat counts once */

/* Drops those that are stored already. */
bool blobs_drop_stored(StoreAccess access, BlobUpload *upload, Error *err);

/* These two go round the transaction, for the memory that sending takes. */
bool blobs_reserve(StoreAccess access, BlobUpload *upload, Error *err);
void blobs_unreserve(StoreAccess access, const BlobUpload *upload);

void blobs_insert(Sql *sql, BlobUpload *upload);
int64_t blobs_inserted_bytes(const BlobUpload *upload); /* after the next flush */

/* Deletes those that nothing refers to any more. The caller has the turn to remove. */
void blobs_delete_unused(Sql *sql, SqlList digests);
