/* A tar file, gzipped or not, read through from its start. */
#pragma once

#include "core/base/buffer.h"
#include "core/base/error.h"

typedef struct {
    struct archive *archive;
    const char *path;
    size_t size;
} TarballMember;

bool tarball_recognises(const char *path); /* any regular file that is gzipped, or is a tar */

/* Returns false to stop the walk; that is a failure only if it sets err. */
typedef bool TarballVisitor(void *context, const TarballMember *member, Error *err);

/* Visits the regular files. A walk that is not stopped also checks gzip's checksum. */
bool tarball_walk(const char *path, TarballVisitor *visit, void *context, Error *err);

bool tarball_read(const TarballMember *member, size_t limit, Buffer *content, Error *err);
