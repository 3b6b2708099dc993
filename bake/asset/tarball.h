/* A tar file, gzipped or not, read through from its start. */
#pragma once

#include "core/base/arena.h"
#include "core/base/error.h"

/* A file, or with no path, a plain tar in memory. */
typedef struct {
    const char *path;
    Bytes content;
} Tarball;

typedef struct {
    struct archive *archive;
    const char *path;
    size_t size;
} TarballMember;

bool tarball_recognises(const char *path); /* any regular file that is gzipped, or is a tar */
bool tarball_recognises_start(Bytes file);

/* Inflates it if it is gzipped. The arena holds the result, and is charged for it. */
bool tarball_unzip(Arena *arena, Bytes file, Tarball *tarball, Error *err);

/* Returns false to stop the walk; that is a failure only if it sets err. */
typedef bool TarballVisitor(void *context, const TarballMember *member, Error *err);

/* Visits the regular files. A walk that is not stopped also checks gzip's checksum. */
bool tarball_walk(Tarball tarball, TarballVisitor *visit, void *context, Error *err);

bool tarball_read(const TarballMember *member, size_t limit, Buffer *content, Error *err);
