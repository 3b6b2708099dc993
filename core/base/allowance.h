/*
 * What one request may use: time until its deadline, and a share of the memory for all requests.
 * Every function takes NULL for an allowance without limits. Thread-safe.
 */
#pragma once

#include "core/base/error.h"
#include "core/base/quota.h"

typedef struct {
    double deadline; /* by clock_seconds() */
    Quota *memory;   /* NULL for no limit */
    atomic_size_t charged;
} Allowance;

double allowance_deadline(const Allowance *allowance);

/* ERROR_BUSY if others have the memory now, and ERROR_TOO_LARGE if there is never so much. */
bool allowance_charge(Allowance *allowance, size_t bytes, Error *err);

void allowance_refund(Allowance *allowance, size_t bytes);
void allowance_refund_all(Allowance *allowance);
