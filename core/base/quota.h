/* Something scarce that requests take and give back, without ever waiting for it. Thread-safe. */
#pragma once

#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>

typedef struct Quota {
    atomic_size_t used;
    size_t limit;
    struct Quota *whole; /* if this is a part of another, what it takes is taken there too */
} Quota;

bool quota_take(Quota *quota, size_t amount);
void quota_give(Quota *quota, size_t amount);
