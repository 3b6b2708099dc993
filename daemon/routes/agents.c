#include "daemon/routes/agents.h"

#include <microhttpd.h>

#include "bake/report/extras.h"
#include "core/format/json.h"
#include "daemon/routes/intake.h"
#include "daemon/routes/routes.h"
#include "daemon/shelf.h"

static bool no_such_agent(Uuid agent, Error *err)
{
    return FAIL(err, ERROR_NOT_FOUND, "agent %s has no appearance", uuid_text(agent).text);
}

json_t *agents_load(Exchange *exchange, Uuid agent, Error *err)
{
    StoreAgent *record;
    if (!store_get_agent(exchange->service->store, exchange->arena, agent, &record, err) ||
        !(record || no_such_agent(agent, err)))
        return NULL;
    json_t *document = json_parse(exchange->arena, record->document, err);
    if (document)
        document_upgrade(document, exchange->service->character);
    return document;
}

bool agents_version(Exchange *exchange, Uuid agent, int *version, Error *err)
{
    StoreAgent *record = NULL;
    bool ok = store_get_agent(exchange->service->store, exchange->arena, agent, &record, err);
    *version = record ? record->cof_version : REQUEST_NO_VERSION;
    return ok;
}

bool agents_refuse_version(Exchange *exchange, int given, int expected, Error *err)
{
    exchange->problem = json_give(exchange->arena, json_pack("{si}", "expected", expected));
    return FAIL(err, ERROR_STALE, "cof_version is %d, where the current one is %d", given,
                expected);
}

static bool save(Exchange *exchange, StoreAgent record, const Appearance *appearance,
                 const json_t *document, Error *err)
{
    Buffer text = {0};
    json_write(&text, document, false);
    record.document = arena_adopt(exchange->arena, &text);
    StoreBake worn[SLOT_COUNT];
    size_t count = shelf_list(appearance, worn);
    return store_put_agent(exchange->service->store, &record, worn, count, err) ||
           (err->code == ERROR_STALE &&
            agents_refuse_version(exchange, appearance->request->cof_version, record.cof_version,
                                  err));
}

static json_t *dress(Exchange *exchange, StoreAgent record, Request *request, const Assets *assets,
                     Error *err)
{
    const Figure *figure = intake_bake(exchange, request, assets, err);
    if (!figure)
        return NULL;
    const Appearance *appearance = figure->appearance;
    json_t *document = intake_document(figure);
    json_object_set_new(document, "agent_id", json_uuid(record.id));
    if (!save(exchange, record, appearance, document, err))
        return NULL;
    intake_deliver(exchange, appearance, &record.id, document);
    return document;
}

json_t *agents_dress(Exchange *exchange, Uuid agent, Request *request, const Assets *assets,
                     int outdated, Error *err)
{
    atomic_uint *updates = service_updates_of(exchange->service, agent);
    atomic_fetch_add(updates, 1);
    request->messages.agent_id = agent;
    request->layers = true; /* the outfit is not kept, so they could not be listed later */
    json_t *document =
        dress(exchange, (StoreAgent){agent, request->cof_version, .outdated = outdated}, request,
              assets, err);
    atomic_fetch_sub(updates, 1);
    return document;
}

/* This only spares the bake. The store decides, when it writes. */
static bool check_version(Exchange *exchange, Uuid agent, int version, Error *err)
{
    int stored;
    return version == REQUEST_NO_VERSION ||
           (agents_version(exchange, agent, &stored, err) &&
            (version >= stored || agents_refuse_version(exchange, version, stored, err)));
}

bool route_put_appearance(Exchange *exchange, Error *err)
{
    Uuid agent;
    Request *request = exchange_uuid(exchange, 0, &agent, err) ? intake_read(exchange, err) : NULL;
    if (!request || !check_version(exchange, agent, request->cof_version, err))
        return false;
    json_t *document =
        agents_dress(exchange, agent, request, intake_assets(exchange), REQUEST_NO_VERSION, err);
    return document && intake_reply(exchange, document, request, err);
}

bool route_get_appearance(Exchange *exchange, Error *err)
{
    Request *request = intake_read_query(exchange, err);
    if (!request || !exchange_uuid(exchange, 0, &request->messages.agent_id, err))
        return false;
    json_t *document = agents_load(exchange, request->messages.agent_id, err);
    return document && intake_reply(exchange, document, request, err);
}

bool route_delete_appearance(Exchange *exchange, Error *err)
{
    Uuid agent;
    bool existed;
    return exchange_uuid(exchange, 0, &agent, err) &&
           store_delete_agent(exchange->service->store, agent, &existed, err) &&
           (existed || no_such_agent(agent, err)) &&
           exchange_reply(exchange, MHD_HTTP_NO_CONTENT, NULL, (Bytes){0});
}

/* An agent without a record gets an answer all the same: every bake is a miss. */
bool route_cached_textures(Exchange *exchange, Error *err)
{
    Uuid agent;
    if (!exchange_uuid(exchange, 0, &agent, err))
        return false;
    const json_t *document = agents_load(exchange, agent, err);
    if (!document && err->code != ERROR_NOT_FOUND)
        return false;
    error_clear(err);
    Buffer answer = {0};
    return extras_answer_cached_textures(exchange->arena, document, exchange->body, &answer, err) &&
           exchange_reply(exchange, MHD_HTTP_OK, "application/octet-stream",
                          arena_adopt(exchange->arena, &answer));
}
