/* The files of Linden's character folder at one commit of the viewer. */
#pragma once

#include <stddef.h>

#define MANIFEST_URL                                       \
    "https://raw.githubusercontent.com/secondlife/viewer/" \
    "d6d453be81742ac2400ede86ae5351c58cc8999c/indra/newview/character/"

typedef struct {
    const char *name, *sha256;
} ManifestEntry;

/* The definition comes last: a folder is not taken for a character until it has one. */
extern const ManifestEntry manifest[];
extern const size_t manifest_count;
