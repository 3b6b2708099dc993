/* Fetching bakes. Each route first tries to answer from memory, on the listener's own thread. */
#include <string.h>

#include "daemon/appearance/bake_files.h"
#include "daemon/http/download.h"
#include "daemon/routes/routes.h"
#include "daemon/store/bake_table.h"

typedef struct {
    Uuid id;
    Output output;
} BakeFile;

static SharedFiles *files_of(const Exchange *exchange)
{
    return exchange->is_public ? exchange->service->viewer_files : exchange->service->client_files;
}

static CacheKey key_of(BakeFile wanted)
{
    return cache_key_of_id(wanted.id, (uint8_t)wanted.output);
}

static bool send_file(Exchange *exchange, BakeFile wanted, const Blob *file, Error *err)
{
    file = shared_files_open(files_of(exchange), exchange->reply_arena, key_of(wanted), file, err);
    if (!file)
        return false;
    bake_table_mark(exchange->service->store, wanted.id);
    const char *type = output_info(wanted.output)->media_type;
    return download_reply(exchange, file, type, DOWNLOAD_IMMUTABLE, err);
}

static bool send_from_memory(Exchange *exchange, BakeFile wanted, Error *err)
{
    CacheKey key = key_of(wanted);
    const Blob *file = shared_give(exchange->arena, cache_peek(exchange->service->bake_cache, key));
    if (!file)
        file = shared_files_join(files_of(exchange), exchange->arena, key);
    if (!file)
        return true;
    return send_file(exchange, wanted, file, err);
}

static bool send_from_anywhere(Exchange *exchange, BakeFile wanted, Error *err)
{
    const Blob *file = shared_files_join(files_of(exchange), exchange->arena, key_of(wanted));
    if (!file)
        file = bake_files_get(exchange->service, exchange->store, exchange->arena, wanted.id,
                              wanted.output, err);
    if (!file)
        return false;
    return send_file(exchange, wanted, file, err);
}

static bool read_file_name(const Exchange *exchange, BakeFile *wanted, Error *err)
{
    const char *name = exchange->captures[0];
    if (uuid_from_file_name(name, &wanted->id))
        for (wanted->output = 0; wanted->output < OUTPUT_COUNT; wanted->output++)
            if (strcmp(name + UUID_TEXT_LENGTH, output_info(wanted->output)->suffix) == 0)
                return true;
    return FAIL(err, ERROR_NOT_FOUND, "\"%.60s\" is not a bake's id with .j2c, .png or .mask.png",
                name);
}

bool route_get_bake_at_once(Exchange *exchange, Error *err)
{
    BakeFile wanted;
    if (!read_file_name(exchange, &wanted, err))
        return false;
    return send_from_memory(exchange, wanted, err);
}

bool route_get_bake(Exchange *exchange, Error *err)
{
    BakeFile wanted;
    if (!read_file_name(exchange, &wanted, err))
        return false;
    return send_from_anywhere(exchange, wanted, err);
}

/*
 * In a region that does not bake, Firestorm asks for its own head bake as if it were LLSD. While
 * that succeeds it keeps the server's bakes, which nobody there may be able to fetch.
 */
static bool is_probe(const Exchange *exchange)
{
    const char *accept = exchange_header(exchange, "Accept");
    return accept && strcasestr(accept, EXCHANGE_LLSD_TYPE) && !strcasestr(accept, "image/");
}

/*
 * The id alone decides what is served: it cannot be guessed, and a viewer may still be fetching
 * what an agent has just taken off.
 */
static bool read_texture_path(const Exchange *exchange, Uuid *agent, BakeFile *wanted, Error *err)
{
    wanted->output = OUTPUT_J2C;
    bool has_ids = exchange_uuid(exchange, 0, agent, err);
    if (has_ids)
        has_ids = exchange_uuid(exchange, 2, &wanted->id, err);
    if (!has_ids) {
        err->code = ERROR_NOT_FOUND;
        return false;
    }
    if (slot_named(exchange->captures[1]) == SLOT_NONE)
        return FAIL(err, ERROR_NOT_FOUND, "there is no slot \"%.40s\"", exchange->captures[1]);
    return true;
}

bool route_get_texture_at_once(Exchange *exchange, Error *err)
{
    Uuid agent;
    BakeFile wanted;
    if (!read_texture_path(exchange, &agent, &wanted, err))
        return false;
    if (exchange->service->config->refuse_probes) {
        exchange_add_header(exchange, "Vary", "Accept");
        if (is_probe(exchange))
            return FAIL(err, ERROR_NOT_FOUND, "bake for yourself: refuse_probes is on");
    }
    return send_from_memory(exchange, wanted, err);
}

/* A viewer never retries a 404, so in doubt the answer is 503. */
bool route_get_texture(Exchange *exchange, Error *err)
{
    Uuid agent;
    BakeFile wanted;
    if (!read_texture_path(exchange, &agent, &wanted, err))
        return false;
    bool changing = atomic_load(service_updates_of(exchange->service, agent)) > 0;
    if (send_from_anywhere(exchange, wanted, err))
        return true;
    if (err->code == ERROR_NOT_FOUND && changing)
        error_set(err, ERROR_BUSY, "the agent's appearance is being baked");
    return false;
}
