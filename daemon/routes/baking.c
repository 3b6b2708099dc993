#include "daemon/routes/baking.h"

#include <microhttpd.h>

#include "api/request/fields.h"
#include "core/base/clock.h"
#include "daemon/appearance/asset_sources.h"
#include "daemon/appearance/bake_supply.h"

const Assets *baking_assets(Exchange *exchange)
{
    return asset_sources_new(exchange->service, exchange->store, exchange->arena,
                             exchange->service->grid);
}

Pipeline *baking_resolve(Exchange *exchange, Request *request, const Assets *assets, Error *err)
{
    Service *service = exchange->service;
    double started = clock_seconds();
    Pipeline *pipeline = pipeline_resolve(request, service->character, assets, err);
    metrics_stage(service->metrics, "resolve", clock_seconds() - started);
    return pipeline;
}

static bool prepare_inline_files(Exchange *exchange, Appearance *appearance, unsigned outputs,
                                 Error *err)
{
    /* Beside the file itself come its base64, and the reply's text in a growing buffer. */
    enum { INLINE_COST = 4 };
    if (outputs & WANT_PNG) {
        if (!appearance_make_files(appearance, exchange->service->baker, WANT_PNG, err))
            return false;
    }
    size_t bytes = 0;
    for (Slot slot = 0; slot < SLOT_COUNT; slot++)
        for (Output output = 0; output < OUTPUT_COUNT; output++)
            if (appearance->bakes[slot].files[output] && outputs >> output & 1)
                bytes += appearance->bakes[slot].files[output]->bytes.size;
    return arena_charge(exchange->arena, INLINE_COST * bytes, err);
}

typedef struct {
    Exchange *exchange;
    unsigned inline_outputs;
} Order;

static bool make_bakes(void *context, Appearance *appearance, Error *err)
{
    const Order *order = context;
    Exchange *exchange = order->exchange;
    BakeSupply supply = {exchange->service, exchange->store, exchange->arena};
    bool supplied = bake_supply_make(&supply, appearance, err);
    exchange->bakes_made += supply.made;
    if (!supplied)
        return false;
    return prepare_inline_files(exchange, appearance, order->inline_outputs, err);
}

Pipeline *baking_run(Exchange *exchange, Request *request, const Assets *assets, Error *err)
{
    fields_warn_of_unused(request, USE_BAKE);
    Pipeline *pipeline = baking_resolve(exchange, request, assets, err);
    if (!pipeline)
        return NULL;
    Order order = {exchange, request->inline_outputs};
    if (!pipeline_bake(pipeline, exchange->service->baker, make_bakes, &order, err))
        return NULL;
    return pipeline;
}

json_t *baking_document(const Pipeline *pipeline)
{
    return pipeline_describe(pipeline, (DocumentLinks){WANT_J2C | WANT_PNG, "/v1/bakes/"});
}

bool baking_keep(Exchange *exchange, const Appearance *appearance, Error *err)
{
    StoreBake bakes[SLOT_COUNT];
    size_t count = bake_supply_list(appearance, bakes);
    double started = clock_seconds();
    bool ok = bake_table_put(exchange->store, bakes, count, true, err);
    metrics_stage(exchange->service->metrics, "store", clock_seconds() - started);
    return ok;
}

void baking_await_publishing(Exchange *exchange, const Uuid *ids, size_t count, json_t *document)
{
    Publisher *publisher = exchange->service->publisher;
    if (!publisher)
        return;
    if (exchange->speaks_for_viewer) {
        publisher_wake(publisher);
        return;
    }
    Error why = {0};
    if (publisher_await(publisher, exchange->store, ids, count, &why))
        return;
    Warnings warnings = {.arena = exchange->arena};
    warnings_add(&warnings, "not_published",
                 "the grid does not have the bakes yet, and Kiln keeps trying: %s", why.message);
    document_add_warnings(document, &warnings);
    error_clear(&why);
}

bool baking_reply(Exchange *exchange, json_t *document, const Request *request, Error *err)
{
    exchange_add_header(exchange, "Kiln-Bakes-Made",
                        arena_printf(exchange->arena, "%zu", exchange->bakes_made));
    if (!pipeline_add_requested(document, request, exchange->service->character, err))
        return false;
    return exchange_reply_value(exchange, MHD_HTTP_OK, json_incref(document));
}
