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
    return json_parse(exchange->arena, record->document, err);
}

static bool refuse_stale(Exchange *exchange, int given, int stored, Error *err)
{
    exchange->problem = json_give(exchange->arena, json_pack("{si}", "expected", stored));
    return FAIL(err, ERROR_STALE, "cof_version %d is below the stored %d", given, stored);
}

/* This only spares the bake. The store decides, when it writes. */
static bool check_version(Exchange *exchange, Uuid agent, int version, Error *err)
{
    StoreAgent *record = NULL;
    if (version != REQUEST_NO_VERSION &&
        !store_get_agent(exchange->service->store, exchange->arena, agent, &record, err))
        return false;
    return !record || version >= record->cof_version ||
           refuse_stale(exchange, version, record->cof_version, err);
}

static bool save(Exchange *exchange, Uuid agent, const Appearance *appearance,
                 const json_t *document, Error *err)
{
    int version = appearance->request->cof_version;
    Buffer text = {0};
    json_write(&text, document, false);
    StoreAgent record = {agent, version, arena_adopt(exchange->arena, &text)};
    StoreBake worn[SLOT_COUNT];
    size_t count = shelf_list(appearance, worn);
    return store_put_agent(exchange->service->store, &record, worn, count, err) ||
           (err->code == ERROR_STALE && refuse_stale(exchange, version, record.cof_version, err));
}

static json_t *dress(Exchange *exchange, Uuid agent, Request *request, Error *err)
{
    if (!check_version(exchange, agent, request->cof_version, err))
        return NULL;
    const Appearance *appearance = intake_bake(exchange, request, err);
    if (!appearance)
        return NULL;
    json_t *document = intake_document(appearance);
    json_object_set_new(document, "agent_id", json_uuid(agent));
    if (!save(exchange, agent, appearance, document, err))
        return NULL;
    extras_add_files(document, appearance);
    return document;
}

json_t *agents_dress(Exchange *exchange, Uuid agent, Request *request, Error *err)
{
    atomic_uint *updates = service_updates_of(exchange->service, agent);
    atomic_fetch_add(updates, 1);
    request->messages.agent_id = agent;
    json_t *document = dress(exchange, agent, request, err);
    atomic_fetch_sub(updates, 1);
    return document;
}

bool route_put_appearance(Exchange *exchange, Error *err)
{
    Uuid agent;
    Request *request = exchange_uuid(exchange, 0, &agent, err) ? intake_read(exchange, err) : NULL;
    json_t *document = request ? agents_dress(exchange, agent, request, err) : NULL;
    return document && intake_reply(exchange, document, request, err);
}

bool route_get_appearance(Exchange *exchange, Error *err)
{
    Request *request = request_new(exchange->arena);
    if (!intake_read_query(exchange, request, err) ||
        !exchange_uuid(exchange, 0, &request->messages.agent_id, err))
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
