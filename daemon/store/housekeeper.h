/* The thread that does what no request should wait for: eviction, recency marks and releases. */
#pragma once

#include "daemon/process/metrics.h"
#include "daemon/store/store.h"

/* Freeing the arena stops it. */
bool housekeeper_start(Arena *arena, Store *store, size_t budget, Metrics *metrics, Error *err);
