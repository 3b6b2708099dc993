#include <microhttpd.h>

#include "bake/report/extras.h"
#include "body/report/explain.h"
#include "daemon/http/form.h"
#include "daemon/routes/intake.h"
#include "daemon/routes/routes.h"
#include "daemon/store/publication_table.h"

bool route_params(Exchange *exchange, Error *err)
{
    Request *request = intake_read(exchange, err);
    const Figure *figure =
        request ? intake_resolve(exchange, request, intake_assets(exchange), err) : NULL;
    return figure && intake_reply(exchange, intake_document(figure), request, err);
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
    intake_await_publishing(exchange, ids, count, appearance, document);
    return true;
}

bool route_bake(Exchange *exchange, Error *err)
{
    Request *request = intake_read(exchange, err);
    const Figure *figure =
        request ? intake_bake(exchange, request, intake_assets(exchange), err) : NULL;
    if (!figure)
        return false;
    json_t *document = intake_document(figure);
    if (!intake_keep_bakes(exchange, figure->appearance, err))
        return false;
    if (!publish_preview(exchange, figure->appearance, document, err))
        return false;
    extras_add_files(document, figure->appearance);
    return intake_reply(exchange, document, request, err);
}

static bool find_only_file(Exchange *exchange, Bytes *file, Error *err)
{
    FormPart *parts;
    size_t count;
    *file = exchange->body;
    if (!exchange_has_type(exchange, "multipart/form-data"))
        return true;
    if (!form_parse(exchange, &parts, &count, err))
        return false;
    if (count != 1)
        return FAIL(err, ERROR_INVALID, "the form has %zu parts, where one file is inspected",
                    count);
    *file = parts->content;
    return true;
}

bool route_inspect(Exchange *exchange, Error *err)
{
    Bytes file;
    if (!find_only_file(exchange, &file, err))
        return false;
    json_t *report = explain(exchange->arena, exchange->service->character,
                             exchange_query(exchange, "message"), file, err);
    return report && exchange_reply_value(exchange, MHD_HTTP_OK, report);
}
