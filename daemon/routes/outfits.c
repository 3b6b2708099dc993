/* Outfits that belong to no agent: their params alone, or their bakes too. */
#include "api/request/fields.h"
#include "daemon/routes/baking.h"
#include "daemon/routes/request_reader.h"
#include "daemon/routes/routes.h"
#include "daemon/store/publication_table.h"

bool route_params(Exchange *exchange, Error *err)
{
    Request *request = request_reader_read(exchange, err);
    if (!request)
        return false;
    fields_warn_of_unused(request, USE_PARAMS);
    const Pipeline *pipeline = baking_resolve(exchange, request, baking_assets(exchange), err);
    if (!pipeline)
        return false;
    return baking_reply(exchange, baking_document(pipeline), request, err);
}

static bool publish_preview(Exchange *exchange, const Appearance *appearance, json_t *document,
                            Error *err)
{
    if (exchange->service->config->store_bakes != STORE_BAKES_ALL)
        return true;
    Uuid ids[SLOT_COUNT] = {0};
    size_t count = 0;
    for (Slot slot = 0; slot < SLOT_COUNT; slot++)
        if (appearance->bakes[slot].state == BAKE_BAKED)
            ids[count++] = appearance->bakes[slot].id;
    if (!publication_table_queue_bakes(exchange->store, ids, count, err))
        return false;
    baking_await_publishing(exchange, ids, count, document);
    return true;
}

bool route_bake(Exchange *exchange, Error *err)
{
    Request *request = request_reader_read(exchange, err);
    if (!request)
        return false;
    const Pipeline *pipeline = baking_run(exchange, request, baking_assets(exchange), err);
    if (!pipeline)
        return false;
    json_t *document = baking_document(pipeline);
    if (!baking_keep(exchange, pipeline->appearance, err))
        return false;
    if (!publish_preview(exchange, pipeline->appearance, document, err))
        return false;
    document_add_files(document, pipeline->appearance, request->inline_outputs);
    return baking_reply(exchange, document, request, err);
}
