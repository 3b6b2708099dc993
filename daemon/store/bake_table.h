/* Stored bakes, each with its recipe and the images that it was made from. */
#pragma once

#include "bake/compose/recipe.h"
#include "daemon/store/blobs.h"

typedef struct {
    Uuid id;
    const Recipe *recipe;
    const Blob *j2c;
} StoreBake;

/*
 * Stores those that are not there, and with `lease` sees that none is evicted within the grace
 * period. The first bytes stored under an id stand. Mostly costs no write if all are there.
 */
bool bake_table_put(StoreAccess access, const StoreBake *bakes, size_t count, bool lease,
                    Error *err);

/* Sets found[i] to each bake's codestream. The arena holds the keys. */
bool bake_table_find(StoreAccess access, Arena *arena, const Uuid *ids, size_t count,
                     StoredBlob *found, Error *err);

/* With its images, which the arena holds and is charged for. NULL if there is no such bake. */
bool bake_table_get_recipe(StoreAccess access, Arena *arena, Uuid id, Recipe **recipe, Error *err);

/* Notes a use, for the housekeeper to write. */
void bake_table_mark(Store *store, Uuid id);

/* The rest is for this folder. */

/* bake_table_find() in two halves, round a flush. */
const SqlResult *bake_table_queue_find(Sql *sql, const Uuid *ids, size_t count);
StoredBlob bake_table_found(Arena *arena, const SqlResult *rows, Uuid id);

/* What storing some bakes takes. It is worked out before the transaction, to keep that short. */
typedef struct {
    SqlList ids;          /* of all, each once */
    SqlList unleased;     /* the ids of those that the grace period does not cover */
    SqlList bakes, needs; /* rows to insert */
    BlobUpload upload;
} BakeInsertion;

bool bake_table_survey(StoreAccess access, Arena *arena, const StoreBake *bakes, size_t count,
                       int held, BakeInsertion *insertion, Error *err);
void bake_table_insert(Sql *sql, BakeInsertion *insertion);

/* With the content that only they need. The caller has the turn to remove. */
void bake_table_remove(Sql *sql, SqlList ids);
