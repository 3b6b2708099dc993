/* For a name that is wrong: the right ones that are most like it. */
#pragma once

#include "core/base/error.h"

enum {
    NEAR_NAMES_MOST = 3,
    NEAR_NAMES_BYTES = 200, /* so much of a name is looked at */
};

/* Start from {wrong}. The names that are offered must last as long as this does. */
typedef struct {
    const char *wrong;
    const char *best[NEAR_NAMES_MOST];
    size_t distances[NEAR_NAMES_MOST];
    size_t count;
} NearNames;

void near_names_offer(NearNames *near, const char *name);

/* Adds `; did you mean "a" or "b"?` to the error, if any was near. Returns false. */
bool near_names_blame(const NearNames *near, Error *err);

/* The same for a list that ends with NULL. */
bool near_names_among(const char *wrong, const char *const *names, Error *err);

/* Whether two names are the same, letter case and all but letters and digits aside. */
bool near_names_equal(const char *a, const char *b);
