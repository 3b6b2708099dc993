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

/*
 * No row is written by every request. The store's size is the sum of `totals`, to which each write
 * adds a row, and whether a bake is worn is known from `worn` alone. Times are timestamps.
 */
static const char *const version_2[] = {
    "ALTER TABLE bakes RENAME COLUMN wearers TO held",
    /* A URL of the bake has been given out, and must work until then. */
    "ALTER TABLE bakes ADD COLUMN kept_until BIGINT NOT NULL DEFAULT 0",
    "CREATE INDEX bakes_to_remove ON bakes (kept_until) WHERE held < 0",

    /* A deleted agent stays for a while as a tombstone, with an empty document. */
    "ALTER TABLE agents ADD COLUMN revision BIGINT NOT NULL DEFAULT 1",
    "ALTER TABLE agents ADD COLUMN writer BIGINT NOT NULL DEFAULT 0",
    "ALTER TABLE agents ADD COLUMN began BIGINT NOT NULL DEFAULT 0",
    "ALTER TABLE agents ADD COLUMN deleted BIGINT NOT NULL DEFAULT 0",
    "CREATE INDEX tombstones ON agents (deleted) WHERE writer = 2",
    "INSERT INTO totals SELECT coalesce(sum(length(document)), 0) FROM agents",

    /* What agents have taken off. It is `settled` once the bake is a candidate for eviction. */
    ("CREATE TABLE formerly_worn (agent BYTEA NOT NULL, bake BYTEA NOT NULL,"
     " settled BIGINT NOT NULL, PRIMARY KEY (agent, bake))"),
    "CREATE INDEX formerly_worn_by_bake ON formerly_worn (bake, settled)",
    "CREATE INDEX formerly_worn_to_settle ON formerly_worn (bake) WHERE settled = 0",

    /* Bakes that are in the grid's asset service, and agents and bakes that have yet to go. */
    "CREATE TABLE published (id BYTEA PRIMARY KEY, digest BYTEA NOT NULL)",
    ("CREATE TABLE to_publish (id BYTEA PRIMARY KEY, is_agent BIGINT NOT NULL,"
     " revision BIGINT NOT NULL, attempts BIGINT NOT NULL, due BIGINT NOT NULL,"
     " taken_until BIGINT NOT NULL)"),
    "CREATE INDEX to_publish_by_due ON to_publish (due)",

    /* The `look` is a digest of what the agent wore. A portrait counts towards the store's size. */
    ("CREATE TABLE portraits (agent BYTEA NOT NULL, head_only BIGINT NOT NULL,"
     " side BIGINT NOT NULL, look BYTEA NOT NULL, good_until BIGINT NOT NULL,"
     " warnings BYTEA NOT NULL, png BYTEA NOT NULL, PRIMARY KEY (agent, head_only, side))"),

    /* What the grid's textures are, as that version of the decoder saw them. */
    ("CREATE TABLE grid_textures (id BYTEA PRIMARY KEY, digest BYTEA NOT NULL,"
     " width BIGINT NOT NULL, height BIGINT NOT NULL, channels BIGINT NOT NULL,"
     " reader BIGINT NOT NULL, damage BIGINT NOT NULL, levels BIGINT NOT NULL,"
     " decoder BIGINT NOT NULL, sightings BIGINT NOT NULL, used BIGINT NOT NULL)"),
    "CREATE INDEX grid_textures_by_use ON grid_textures (used)",
    NULL,
};

/* Older nodes know no fence, so two columns that they need get other names. */
static const char *const version_3[] = {
    "CREATE TABLE store_of_version_3 (nothing_here BIGINT)",
    "ALTER TABLE totals RENAME COLUMN bytes TO amount",
    "ALTER TABLE agents RENAME COLUMN writer TO written_by",

    /* The old portraits do not say whether they lack an attachment, so they are drawn anew. */
    "INSERT INTO totals SELECT -coalesce(sum(length(png)), 0) FROM portraits",
    "DROP TABLE portraits",
    ("CREATE TABLE portraits (agent BYTEA NOT NULL, head_only BIGINT NOT NULL,"
     " side BIGINT NOT NULL, kind BIGINT NOT NULL, look BYTEA NOT NULL, drawn BIGINT NOT NULL,"
     " good_until BIGINT NOT NULL, warnings BYTEA NOT NULL, png BYTEA NOT NULL,"
     " PRIMARY KEY (agent, head_only, side, kind))"),
    "CREATE INDEX portraits_to_evict ON portraits (drawn) WHERE kind < 2",

    "CREATE TABLE private_agents (id BYTEA PRIMARY KEY)",
    NULL,
};

#define EVERY_AGENT_NAMELESS \
    "INSERT INTO names SELECT id, NULL, NULL, 0 FROM agents WHERE written_by <> 2"

/* Every agent has a row of `names`. The name is NULL until the grid has told it, and `folded` is
 * for searching. */
static const char *const version_4[] = {
    "ALTER TABLE store_of_version_3 RENAME TO store_of_version_4",
    ("CREATE TABLE names (agent BYTEA PRIMARY KEY, name BYTEA, folded BYTEA,"
     " asked BIGINT NOT NULL)"),
    "CREATE INDEX names_to_ask_for ON names (asked)",
    EVERY_AGENT_NAMELESS,
    NULL,
};

/* Entry n leads from version n to n + 1. Once released an entry never changes: add another. */
static const char *const *const migrations[SCHEMA_VERSION] = {version_1, version_2, version_3,
                                                              version_4};

/* In an order in which no row comes before one that it refers to. Portraits are drawn anew, and
 * names asked for again. */
static const struct {
    const char *name;
    size_t since; /* the version */
} tables[] = {
    {"blobs", 1},      {"assets", 1},        {"bakes", 1},          {"needs", 1},
    {"agents", 1},     {"worn", 1},          {"formerly_worn", 2},  {"published", 2},
    {"to_publish", 2}, {"grid_textures", 2}, {"private_agents", 3},
};

static int64_t ask(Sql *sql, const char *query)
{
    return sql_number(sql_run(sql, query, NULL, 0));
}

size_t schema_version(Sql *sql)
{
    const Engine *engine = sql->engine;
    if (engine->has_version && !ask(sql, engine->has_version))
        return 0;
    return (size_t)ask(sql, engine->get_version);
}

void schema_take_turn(Sql *sql, SchemaTurn turn)
{
    if (sql->engine->take_turn)
        SQL_QUEUE(sql, sql->engine->take_turn, SQL_NUMBER(turn));
}

void schema_migrate(Sql *sql)
{
    const Engine *engine = sql->engine;
    schema_take_turn(sql, TURN_TO_MIGRATE);
    for (size_t version = schema_version(sql); version < SCHEMA_VERSION; version++) {
        for (const char *const *statement = migrations[version]; *statement; statement++)
            sql_queue(sql, *statement, NULL, 0);
        if (engine->prepare_version)
            sql_queue(sql, engine->prepare_version, NULL, 0);
        sql_run(sql, arena_printf(sql->arena, engine->set_version, (int)version + 1), NULL, 0);
    }
}

/* Returns the number of rows. Columns that the source's version lacks get their defaults. */
static size_t copy_page(Sql *from, Sql *to, const char *table, int64_t *last_row)
{
    const char *select = arena_printf(
        from->arena, "SELECT rowid, * FROM %s WHERE rowid > $1 ORDER BY rowid LIMIT 16", table);
    SqlResult page = SQL(from, select, SQL_NUMBER(*last_row));
    SqlList rows = {.width = page.columns - 1};
    for (size_t i = 0; i < page.rows; i++) {
        const SqlValue *row = sql_row(page, i);
        *last_row = row->number;
        for (size_t column = 1; column < page.columns; column++)
            SQL_ADD(from->arena, &rows, {row[column]});
    }
    SQL(to, arena_printf(from->arena, "INSERT INTO %s VALUES $1", table), SQL_LIST(rows));
    return page.rows;
}

/* Each page is in memory of its own, since a store can be huge. */
static void copy_table(Sql *from, Sql *to, const char *table)
{
    Arena *sources = from->arena;
    Arena *targets = to->arena;
    int64_t last_row = 0;
    for (size_t rows = 1; rows > 0 && !to->err.code;) {
        from->arena = to->arena = arena_new();
        rows = copy_page(from, to, table, &last_row);
        arena_free(from->arena);
    }
    from->arena = sources;
    to->arena = targets;
}

void schema_copy(Sql *from, Sql *to)
{
    schema_take_turn(to, TURN_TO_MIGRATE);
    if (ask(to, "SELECT EXISTS (SELECT 1 FROM blobs) OR EXISTS (SELECT 1 FROM agents)"))
        error_set(&to->err, ERROR_CONFLICT,
                  "the database holds a store already, and was left as it is");
    size_t version = schema_version(from);
    for (size_t i = 0; i < COUNT_OF(tables); i++)
        if (tables[i].since <= version)
            copy_table(from, to, tables[i].name);
    sql_queue(to, EVERY_AGENT_NAMELESS, NULL, 0);
    sql_queue(to, "DELETE FROM totals", NULL, 0);
    sql_queue(to, "INSERT INTO totals SELECT " SCHEMA_TRUE_SIZE, NULL, 0);
}
