/*
 * What the daemon keeps: assets, bakes with their recipes and images, and agents. When a call
 * returns true, what it wrote is on the disk. Thread-safe.
 *
 * A getter that finds nothing succeeds, and gives NULL. A Blob is a new reference.
 */
#pragma once

#include "bake/compose/recipe.h"
#include "daemon/store/engine.h"

typedef struct Store Store;

/* Past `budget` bytes of content, the least recently used bakes that nobody wears are evicted. */
Store *store_open(Arena *arena, const Engine *engine, const char *target, size_t budget,
                  Error *err);

bool store_size(Store *store, size_t *bytes, Error *err);

/* Other bytes under a stored id are ERROR_CONFLICT. */
bool store_put_asset(Store *store, Uuid id, const Blob *asset, Error *err);
bool store_get_asset(Store *store, Uuid id, Blob **asset, Error *err);

typedef struct {
    Uuid id;
    const Recipe *recipe;
    const Blob *j2c;
} StoreBake;

/* The first bytes stored under an id stand. Costs no write if all are there. */
bool store_put_bakes(Store *store, const StoreBake *bakes, size_t count, Error *err);
bool store_get_bake(Store *store, Uuid id, Blob **j2c, Error *err);
bool store_get_recipe(Store *store, Arena *arena, Uuid id, Recipe **recipe, Error *err);
void store_touch(Store *store, Uuid id); /* notes a use, to be written with the next write */

/* The bakes that the grid's asset service has been given. This outlasts their eviction. */
bool store_put_published(Store *store, Uuid id, Digest digest, Error *err);
bool store_find_published(Store *store, Uuid id, bool *found, Digest *digest, Error *err);

/* Between machines, the right to make a bake. It ends by itself if its holder dies. */
bool store_claim_bake(Store *store, Uuid id, bool *granted, Error *err);
void store_release_bake(Store *store, Uuid id);

typedef struct {
    Uuid id;
    int cof_version; /* the highest given so far; negative for none */
    Bytes document;
    int outdated; /* a stored version that is to give way even to a lower one; negative for none */
} StoreAgent;

/*
 * Replaces the agent's record and what it wears, all or nothing. A version below the stored one
 * is ERROR_STALE, and then agent->cof_version is the stored one. No version keeps the stored one.
 */
bool store_put_agent(Store *store, StoreAgent *agent, const StoreBake *worn, size_t count,
                     Error *err);
bool store_get_agent(Store *store, Arena *arena, Uuid id, StoreAgent **agent, Error *err);
bool store_delete_agent(Store *store, Uuid id, bool *existed, Error *err);

/* Copies an SQLite store, which may be in use, into an empty store of any kind: all or nothing. */
bool store_copy(Store *from, Store *to, Error *err);

/* Writes a consistent copy of an SQLite store, which may be in use, to a new file. */
bool store_back_up(Store *store, const char *path, Error *err);
