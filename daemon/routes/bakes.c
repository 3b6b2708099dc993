#include <string.h>

#include "daemon/http/download.h"
#include "daemon/routes/routes.h"
#include "daemon/shelf.h"

static bool serve(Exchange *exchange, Uuid id, Output output, bool public, Error *err)
{
    const Blob *file = shelf_get(exchange->service, exchange->arena, id, output, err);
    return file &&
           download_reply(exchange, file, baker_output_info(output)->media_type, public, err);
}

bool route_get_bake(Exchange *exchange, Error *err)
{
    const char *name = exchange->captures[0];
    Uuid id;
    if (uuid_from_file_name(name, &id))
        for (Output output = 0; output < OUTPUT_COUNT; output++)
            if (strcmp(name + UUID_TEXT_LENGTH, baker_output_info(output)->suffix) == 0)
                return serve(exchange, id, output, false, err);
    return FAIL(err, ERROR_NOT_FOUND, "\"%.60s\" is not a bake's id with .j2c, .png or .mask.png",
                name);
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
 * what an agent has just taken off. A viewer never retries a 404, so in doubt the answer is 503.
 */
bool route_get_texture(Exchange *exchange, Error *err)
{
    Uuid agent;
    Uuid id;
    if (!exchange_uuid(exchange, 0, &agent, err) || !exchange_uuid(exchange, 2, &id, err)) {
        err->code = ERROR_NOT_FOUND;
        return false;
    }
    if (slot_named(exchange->captures[1]) == SLOT_NONE)
        return FAIL(err, ERROR_NOT_FOUND, "there is no slot \"%.40s\"", exchange->captures[1]);
    if (exchange->service->config->refuse_probes) {
        exchange_add_header(exchange, "Vary", "Accept");
        if (is_probe(exchange))
            return FAIL(err, ERROR_NOT_FOUND, "bake for yourself: refuse_probes is on");
    }
    bool changing = atomic_load(service_updates_of(exchange->service, agent)) > 0;
    if (serve(exchange, id, OUTPUT_J2C, true, err))
        return true;
    if (err->code == ERROR_NOT_FOUND && changing)
        error_set(err, ERROR_BUSY, "the agent's appearance is being baked");
    return false;
}
