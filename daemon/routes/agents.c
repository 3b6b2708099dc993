#include "daemon/routes/agents.h"

#include <microhttpd.h>

#include "api/document/stored_document.h"
#include "api/document/wire_messages.h"
#include "api/request/fields.h"
#include "core/format/json.h"
#include "daemon/appearance/bake_supply.h"
#include "daemon/appearance/unstored_attachments.h"
#include "daemon/http/form.h"
#include "daemon/routes/baking.h"
#include "daemon/routes/request_reader.h"
#include "daemon/routes/routes.h"

static bool no_such_agent(Uuid agent, Error *err)
{
    return FAIL(err, ERROR_NOT_FOUND, "agent %s has no appearance", uuid_text(agent).text);
}

json_t *agents_load(Exchange *exchange, Uuid agent, int64_t *revision, Error *err)
{
    AgentRecord record;
    if (!agent_table_get(exchange->store, exchange->arena, agent, &record, err))
        return NULL;
    if (record.document.size == 0) {
        no_such_agent(agent, err);
        return NULL;
    }
    if (revision)
        *revision = record.revision;
    json_t *document = json_parse(exchange->arena, record.document, err);
    if (document)
        stored_document_upgrade(document, exchange->service->character);
    return document;
}

bool agents_begin_update(Exchange *exchange, Uuid agent, AgentWriter writer,
                         AppearanceUpdate *update, Error *err)
{
    *update = (AppearanceUpdate){exchange->service, exchange->store, exchange->arena, writer,
                                 exchange->arrived};
    return appearance_update_begin(update, agent, err);
}

bool agents_expect_version(Exchange *exchange, int expected, const Error *err)
{
    if (err->code == ERROR_STALE && expected != AGENT_NO_VERSION)
        exchange->problem = json_give(exchange->arena, json_pack("{si}", "expected", expected));
    return false;
}

bool agents_bake(Exchange *exchange, Uuid agent, Request *request, const Assets *assets,
                 Dressing *dressing, Error *err)
{
    request->messages.agent_id = agent;
    request->layers = true; /* the outfit is not kept, so they could not be listed later */
    const Pipeline *pipeline = baking_run(exchange, request, assets, err);
    if (!pipeline)
        return false;
    *dressing = (Dressing){request, pipeline->appearance, baking_document(pipeline),
                           &pipeline->figure->worn};
    json_object_set_new(dressing->document, "agent_id", json_uuid(agent));
    return true;
}

/*
 * An update that was overtaken counts as having come just before the other. But a tool that asked
 * for the grid's outfit is told if the agent wears something else, and a viewer is never refused.
 */
static bool is_told_of_loss(const Exchange *exchange, const AppearanceUpdate *update)
{
    bool wears_other = update->writer == WRITER_REFRESH && update->stored.writer != WRITER_REFRESH;
    return !exchange->speaks_for_viewer && (!update->is_overtaken || wears_other);
}

bool agents_save(Exchange *exchange, AppearanceUpdate *update, const Dressing *dressing, Error *err)
{
    Buffer text = {0};
    json_write(&text, dressing->document, false);
    Bytes document = arena_adopt(exchange->arena, &text);
    StoreBake worn[SLOT_COUNT];
    size_t count = bake_supply_list(dressing->appearance, worn);
    int version = dressing->request->cof_version;
    Digest look = stored_document_look(dressing->document, exchange->service->character);
    if (appearance_update_put(update, version, document, look, worn, count, err)) {
        baking_await_publishing(exchange, &update->stored.id, 1, dressing->document);
        return true;
    }
    if (err->code != ERROR_STALE || is_told_of_loss(exchange, update))
        return agents_expect_version(exchange, update->stored.cof_version, err);
    error_clear(err);
    return baking_keep(exchange, dressing->appearance, err);
}

bool route_put_appearance(Exchange *exchange, Error *err)
{
    Uuid agent;
    if (!exchange_uuid(exchange, 0, &agent, err))
        return false;
    Request *request = request_reader_read(exchange, err);
    if (!request)
        return false;
    AppearanceUpdate update;
    AgentWriter writer =
        request->cof_version == REQUEST_NO_VERSION ? WRITER_PUT : WRITER_NUMBERED_PUT;
    if (!agents_begin_update(exchange, agent, writer, &update, err))
        return false;
    if (!appearance_update_check_version(&update, request->cof_version, err))
        return agents_expect_version(exchange, update.stored.cof_version, err);

    Dressing dressing;
    if (!agents_bake(exchange, agent, request, baking_assets(exchange), &dressing, err))
        return false;
    if (!agents_save(exchange, &update, &dressing, err))
        return false;

    /* These are for the caller, and are not stored: they no longer hold once they are heeded. */
    Warnings advice = {.arena = exchange->arena};
    unstored_attachments_warn(exchange->service, exchange->store, request, dressing.attachments,
                              &advice);
    document_add_warnings(dressing.document, &advice);
    document_add_files(dressing.document, dressing.appearance, request->inline_outputs);
    return baking_reply(exchange, dressing.document, request, err);
}

bool route_get_appearance(Exchange *exchange, Error *err)
{
    Request *request = request_reader_read_query(exchange, err);
    if (!request)
        return false;
    if (!exchange_uuid(exchange, 0, &request->messages.agent_id, err))
        return false;
    json_t *document = agents_load(exchange, request->messages.agent_id, NULL, err);
    if (!document)
        return false;
    fields_warn_of_unused(request, USE_RECORD);
    stored_document_check_character(document, exchange->service->character, &request->warnings);
    document_add_warnings(document, &request->warnings);
    return baking_reply(exchange, document, request, err);
}

/* Even an agent without a record gets a tombstone, since its first may be on the way. */
bool route_delete_appearance(Exchange *exchange, Error *err)
{
    Uuid agent;
    if (!exchange_uuid(exchange, 0, &agent, err))
        return false;
    AppearanceUpdate update;
    if (!agents_begin_update(exchange, agent, WRITER_DELETE, &update, err))
        return false;
    if (!appearance_update_delete(&update, err))
        return agents_expect_version(exchange, update.stored.cof_version, err);
    if (update.stored.document.size == 0)
        return no_such_agent(agent, err);
    return exchange_reply(exchange, MHD_HTTP_NO_CONTENT, NULL, (Bytes){0});
}

/* An agent without a record gets an answer all the same: every bake is a miss. */
bool route_cached_textures(Exchange *exchange, Error *err)
{
    Uuid agent;
    if (!exchange_uuid(exchange, 0, &agent, err))
        return false;
    const json_t *document = agents_load(exchange, agent, NULL, err);
    if (!document && err->code != ERROR_NOT_FOUND)
        return false;
    error_clear(err);
    Bytes question;
    if (!form_only_file(exchange, &question, err))
        return false;
    Buffer answer = {0};
    if (!wire_messages_answer_cached_textures(exchange->arena, document, question, &answer, err))
        return false;
    return exchange_reply_buffer(exchange, MHD_HTTP_OK, "application/octet-stream", &answer);
}
