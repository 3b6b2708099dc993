/* The example outfit, which is installed with the starter character and fits Linden's too. */
#pragma once

#include "core/base/blob.h"
#include "core/base/error.h"

typedef struct {
    const char *name; /* without its folder */
    const Blob *file;
} ExampleFile;

typedef struct {
    ExampleFile *wearables; /* in wearing order */
    size_t count;
    ExampleFile pose;
} Example;

bool example_read(Arena *arena, Example *example, Error *err);
