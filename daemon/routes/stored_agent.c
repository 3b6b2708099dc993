#include "daemon/routes/stored_agent.h"

#include <microhttpd.h>

#include "core/format/json.h"
#include "daemon/appearance/asset_sources.h"
#include "daemon/routes/agents.h"
#include "daemon/routes/request_reader.h"
#include "daemon/routes/routes.h"
#include "grid/current_outfit.h"

static bool lacks_point(const json_t *attachment)
{
    return json_object_get(attachment, "item_id") && !json_object_get(attachment, "point");
}

/* A viewer's refresh did not stop to ask the avatar service for them. */
static void fill_in_points(Inquiry inquiry, const json_t *attachments, Warnings *warnings)
{
    bool any_lacks = false;
    for (size_t i = 0; i < json_array_size(attachments); i++)
        any_lacks |= lacks_point(json_array_get(attachments, i));
    if (!any_lacks)
        return;
    AvatarRecord record = current_outfit_read_points(inquiry, warnings);
    for (size_t i = 0; i < json_array_size(attachments); i++) {
        json_t *attachment = json_array_get(attachments, i);
        int point = avatar_service_point_of(&record, json_get_uuid(attachment, "item_id"));
        if (point && lacks_point(attachment))
            json_object_set_new(attachment, "point", json_integer(point));
    }
}

Pipeline *stored_agent_recall(Exchange *exchange, Request *request, Uuid agent, json_t *document,
                              Error *err)
{
    Service *service = exchange->service;
    Inquiry inquiry = {service->attachment_grid, exchange->arena, agent};
    fill_in_points(inquiry, json_object_get(document, "attachments"), &request->warnings);
    const Assets *assets =
        asset_sources_new(service, exchange->store, exchange->arena, inquiry.grid);
    return pipeline_recall(request, document, service->character, assets, err);
}

static bool load_recipe(Exchange *exchange, Bake *bake, Error *err)
{
    Recipe *recipe;
    if (!bake_table_get_recipe(exchange->store, exchange->arena, bake->id, &recipe, err))
        return false;
    if (!recipe)
        return FAIL(err, ERROR_BUSY, "the agent changed clothes just now");
    bake->recipe = recipe;
    return true;
}

Pipeline *stored_agent_recall_to_draw(Exchange *exchange, Request *request, Uuid agent,
                                      json_t *document, Error *err)
{
    Pipeline *pipeline = stored_agent_recall(exchange, request, agent, document, err);
    if (!pipeline)
        return NULL;
    for (Slot slot = 0; slot < SLOT_COUNT; slot++) {
        Bake *bake = &pipeline->appearance->bakes[slot];
        if (bake->state != BAKE_BAKED || !bake->is_final)
            continue;
        if (!load_recipe(exchange, bake, err))
            return NULL;
    }
    return pipeline;
}

/* Without joint offsets the stored size stands, since it did not have to come from the vector. */
bool route_agent_size(Exchange *exchange, Error *err)
{
    Uuid agent;
    if (!exchange_uuid(exchange, 0, &agent, err))
        return false;
    json_t *document = agents_load(exchange, agent, NULL, err);
    if (!document)
        return false;
    Request *request = request_new(exchange->arena);
    request->missing = MISSING_SKIP;
    const Pipeline *pipeline = stored_agent_recall(exchange, request, agent, document, err);
    if (!pipeline)
        return false;
    if (pipeline->figure->has_joint_offsets) {
        json_object_set_new(document, "height", json_float(pipeline->figure->proportions->height));
        json_object_set_new(document, "size", json_vector(pipeline->figure->proportions->size));
    }
    json_t *reply = json_pack("{sO sO so}", "height", json_object_get(document, "height"), "size",
                              json_object_get(document, "size"), "warnings",
                              document_warnings(&request->warnings));
    return exchange_reply_value(exchange, MHD_HTTP_OK, reply);
}
