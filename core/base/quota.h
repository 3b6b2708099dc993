/* Something scarce that requests take and give back, without ever waiting for it. */
#pragma once

#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>

typedef struct {
    atomic_size_t used;
    size_t limit;
} Quota;

static inline bool quota_take(Quota *quota, size_t amount)
{
    size_t used = atomic_load(&quota->used);
    while (amount <= quota->limit - used)
        if (atomic_compare_exchange_weak(&quota->used, &used, used + amount))
            return true;
    return false;
}

static inline void quota_give(Quota *quota, size_t amount)
{
    atomic_fetch_sub(&quota->used, amount);
}
