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

/* Bakes that are in the grid's asset service, and so can be served after they are evicted. */
static const char *const version_2[] = {
    "CREATE TABLE published (id BYTEA PRIMARY KEY, digest BYTEA NOT NULL)",
    NULL,
};

/* Entry n leads from version n to n + 1. Once released an entry never changes: add another. */
static const char *const *const migrations[] = {version_1, version_2};

static int64_t ask(Sql *sql, const char *query)
{
    return sql_number(sql_run(sql, query, NULL, 0));
}

size_t schema_version(Sql *sql)
{
    const Engine *engine = sql->engine;
    size_t version = !engine->has_version || ask(sql, engine->has_version)
                         ? (size_t)ask(sql, engine->get_version)
                         : 0;
    if (version > COUNT_OF(migrations))
        error_set(&sql->err, ERROR_SYSTEM,
                  "the store has schema version %zu, and this Kiln knows only up to %zu; it was "
                  "left untouched, for a newer Kiln",
                  version, COUNT_OF(migrations));
    return version;
}

void schema_migrate(Sql *sql)
{
    const Engine *engine = sql->engine;
    for (size_t version = schema_version(sql); version < COUNT_OF(migrations); version++) {
        for (const char *const *statement = migrations[version]; *statement; statement++)
            sql_run(sql, *statement, NULL, 0);
        sql_run(sql, arena_printf(sql->arena, engine->set_version, (int)version + 1), NULL, 0);
    }
}

/* A page of rows at a time, each page in memory of its own, since a store can be huge. */
static void copy_table(Sql *from, Sql *to, const char *table, const char *placeholders)
{
    const char *select = arena_printf(
        from->arena, "SELECT rowid, * FROM %s WHERE rowid > $1 ORDER BY rowid LIMIT 16", table);
    const char *insert =
        arena_printf(from->arena, "INSERT INTO %s VALUES (%s)", table, placeholders);
    Arena *lasting = from->arena;
    int64_t last = 0;
    for (size_t rows = 1; rows > 0 && !to->err.code;) {
        from->arena = arena_new();
        SqlResult page = SQL(from, select, SQL_NUMBER(last));
        for (rows = 0; rows < page.rows; rows++) {
            const SqlValue *row = page.cells + rows * page.columns;
            last = row->number;
            sql_run(to, insert, row + 1, page.columns - 1);
        }
        arena_free(from->arena);
    }
    from->arena = lasting;
}

void schema_copy(Sql *from, Sql *to)
{
    static const char *const tables[][2] = {
        {"totals", "$1"},     {"blobs", "$1, $2, $3"},
        {"assets", "$1, $2"}, {"bakes", "$1, $2, $3, $4, $5"},
        {"needs", "$1, $2"},  {"agents", "$1, $2, $3"},
        {"worn", "$1, $2"},   {"published", "$1, $2"},
    };
    if (ask(to, "SELECT EXISTS (SELECT 1 FROM blobs) OR EXISTS (SELECT 1 FROM agents)"))
        error_set(&to->err, ERROR_CONFLICT,
                  "the database holds a store already, and was left as it is");
    sql_run(to, "DELETE FROM totals", NULL, 0);
    for (size_t i = 0; i < COUNT_OF(tables); i++)
        copy_table(from, to, tables[i][0], tables[i][1]);
}
