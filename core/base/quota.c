#include "core/base/quota.h"

static bool take_here(Quota *quota, size_t amount)
{
    size_t used = atomic_load(&quota->used);
    while (amount <= quota->limit - used)
        if (atomic_compare_exchange_weak(&quota->used, &used, used + amount))
            return true;
    return false;
}

bool quota_take(Quota *quota, size_t amount)
{
    if (!take_here(quota, amount))
        return false;
    if (!quota->whole || quota_take(quota->whole, amount))
        return true;
    atomic_fetch_sub(&quota->used, amount);
    return false;
}

void quota_give(Quota *quota, size_t amount)
{
    for (; quota; quota = quota->whole)
        atomic_fetch_sub(&quota->used, amount);
}
