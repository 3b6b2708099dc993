#include "core/base/allowance.h"

#include "core/base/clock.h"

double allowance_deadline(const Allowance *allowance)
{
    return allowance ? allowance->deadline : CLOCK_NEVER;
}

bool allowance_charge(Allowance *allowance, size_t bytes, Error *err)
{
    if (!allowance || !allowance->memory)
        return true;
    Quota *memory = allowance->memory;
    size_t own = atomic_load(&allowance->charged);
    if (bytes > memory->limit - MIN(own, memory->limit))
        return FAIL(err, ERROR_TOO_LARGE,
                    "the request needs more than the limit of %zu bytes of memory", memory->limit);
    if (!quota_take(memory, bytes))
        return FAIL(err, ERROR_BUSY, "the memory for requests in flight is taken");
    atomic_fetch_add(&allowance->charged, bytes);
    return true;
}

void allowance_refund(Allowance *allowance, size_t bytes)
{
    if (!allowance || !allowance->memory)
        return;
    atomic_fetch_sub(&allowance->charged, bytes);
    quota_give(allowance->memory, bytes);
}

void allowance_refund_all(Allowance *allowance)
{
    if (allowance)
        allowance_refund(allowance, atomic_load(&allowance->charged));
}
