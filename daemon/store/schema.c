#include "daemon/store/schema.h"

/*
 * All content is in `blobs`, by digest, so a texture that many bakes need is kept once. A blob
 * lasts while an asset or a bake refers to it.
 */
static const char *const version_1[] = {
    "CREATE TABLE totals (bytes BIGINT NOT NULL)",
    "INSERT INTO totals VALUES (0)",
    "CREATE TABLE blobs (digest BYTEA PRIMARY KEY, size BIGINT NOT NULL, data BYTEA NOT NULL)",
    "CREATE TABLE assets (id BYTEA PRIMARY KEY, digest BYTEA NOT NULL REFERENCES blobs)",
    "CREATE INDEX assets_by_digest ON assets (digest)",
    ("CREATE TABLE bakes (id BYTEA PRIMARY KEY, j2c BYTEA NOT NULL, recipe BYTEA NOT NULL,"
     " used BIGINT NOT NULL, wearers BIGINT NOT NULL)"),
    "CREATE INDEX bakes_to_evict ON bakes (used) WHERE wearers = 0",
    ("CREATE TABLE needs (bake BYTEA NOT NULL REFERENCES bakes,"
     " digest BYTEA NOT NULL REFERENCES blobs, PRIMARY KEY (bake, digest))"),
    "CREATE INDEX needs_by_digest ON needs (digest)",
    ("CREATE TABLE agents (id BYTEA PRIMARY KEY, cof_version BIGINT NOT NULL,"
     " document BYTEA NOT NULL)"),
    ("CREATE TABLE worn (agent BYTEA NOT NULL REFERENCES agents,"
     " bake BYTEA NOT NULL REFERENCES bakes, PRIMARY KEY (agent, bake))"),
    "CREATE INDEX worn_by_bake ON worn (bake)",
    NULL,
};

/* Entry n leads from version n to n + 1. Once released an entry never changes: add another. */
static const char *const *const migrations[] = {version_1};

bool schema_accepts(int64_t version, Error *err)
{
    return (version >= 0 && version <= (int64_t)COUNT_OF(migrations)) ||
           FAIL(
               err, ERROR_SYSTEM,
               "the store has schema version %lld, and this Kiln knows only up to %zu; it was left "
               "untouched, for a newer Kiln",
               (long long)version, COUNT_OF(migrations));
}

void schema_migrate(Sql *sql, const Engine *engine)
{
    SqlResult found = sql_run(sql, engine->get_version, NULL, 0);
    size_t version = found.rows ? (size_t)found.cells->number : 0;
    for (; version < COUNT_OF(migrations); version++) {
        for (const char *const *statement = migrations[version]; *statement; statement++)
            sql_run(sql, *statement, NULL, 0);
        sql_run(sql, arena_printf(sql->arena, engine->set_version, (int)version + 1), NULL, 0);
    }
}
