/*
 * What the daemon keeps. Each of this folder's other headers has one kind of it. When a call
 * returns true, what it wrote is on the disk. Thread-safe.
 */
#pragma once

#include <pthread.h>

#include "core/base/semaphore.h"
#include "daemon/store/sql.h"

#define STORE_FILE_NAME "kiln.db"

/* For the copies that content takes on its way to or from the database. */
#define STORE_TRANSFER_MEMORY (96 * MIB)
enum { STORE_TRANSFER_COPIES = 3 };

enum { STORE_MARK_SLOTS = 4096 };

typedef struct {
    Database *database;
    int64_t grace; /* how long a bake's URL works after it was given out, as a timestamp's span */
    Semaphore *transfers;

    /* Notes for the housekeeper, which waits on `noted`. */
    pthread_mutex_t lock;
    pthread_cond_t noted;
    Uuid marks[STORE_MARK_SLOTS]; /* bakes just used; of two that share a slot, the later stays */
    Buffer releases;              /* the ids of locks to give up */
    bool needs_scrubbing;
} Store;

/* One user's way into the store: whose connections it takes, and what time and memory it has. */
typedef struct {
    Store *store;
    DatabasePool pool;
    Allowance *allowance;
} StoreAccess;

/* Brings the schema up to date, unless the target is read-only. A newer one is refused. */
Store *store_open(Arena *arena, const Engine *engine, SqlTarget target, int grace_seconds,
                  Error *err);

/* The content of assets, bakes, portraits and agents' documents, in bytes. Fails, as writes do,
 * once a newer Kiln has migrated the store. */
bool store_size(StoreAccess access, size_t *bytes, Error *err);

/* The rest is for this folder. */

Sql store_begin(StoreAccess access, SqlMode mode);

size_t store_read_size(Sql *sql);
void store_change_size(Sql *sql, int64_t bytes);

/* Calls write() again, a few times, for as long as it loses a race with another writer. */
typedef bool StoreWrite(StoreAccess access, void *context, Error *err);
bool store_persist(StoreAccess access, StoreWrite *write, void *context, Error *err);

/* After removing private content: gets it out of the journal too, now or in the background. */
void store_scrub(StoreAccess access);

/* Otherwise this falls to whichever write finds the journal long, and others wait for that one. */
bool store_checkpoint(StoreAccess access, Error *err);
