/*
 * The threads that send bakes to the grid, on connections of their own. They work from the store's
 * queue, and always send an agent's newest record, so a retry cannot bring an old one back.
 */
#pragma once

#include "daemon/process/metrics.h"
#include "daemon/store/store.h"
#include "settings/config.h"

enum { PUBLISHER_THREADS = 2, PUBLISHER_CONNECTIONS = 4 };

typedef struct Publisher Publisher;

bool publisher_is_wanted(const Config *config);

/* Its messages count against `memory`. Freeing the arena stops it, and the queue stays. */
Publisher *publisher_start(Arena *arena, const Config *config, Store *store, Quota *memory,
                           Metrics *metrics, Error *err);

void publisher_wake(Publisher *publisher);

/*
 * For callers who will tell the grid of these agents or bakes next: wakes the publisher, and gives
 * it a second. Fails with the reason if they are still queued, and at once while it is failing.
 */
bool publisher_await(Publisher *publisher, StoreAccess access, const Uuid *ids, size_t count,
                     Error *err);
