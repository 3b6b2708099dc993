#include <microhttpd.h>

#include "bake/request/filetype.h"
#include "body/report/explain.h"
#include "core/format/json.h"
#include "daemon/http/download.h"
#include "daemon/routes/routes.h"

static bool find_asset(Exchange *exchange, Uuid *id, const Blob **asset, Error *err)
{
    *asset = NULL;
    return exchange_uuid(exchange, 0, id, err) &&
           assets_fetch(&exchange->service->own_assets, exchange->arena, id, 1, asset, err);
}

/* An id is stored once and for all, so a damaged upload must not take it. */
static bool check_asset(Exchange *exchange, Error *err)
{
    Service *service = exchange->service;
    json_t *report = explain(exchange->arena, service->character, NULL, exchange->body, err);
    if (!report)
        return false;
    json_give(exchange->arena, report);
    if (!filetype_is_asset(filetype_of(exchange->body)))
        return FAIL(err, ERROR_INVALID, "a file of the format \"%s\" is not an asset",
                    json_string_value(json_object_get(report, "format")));
    json_int_t side = MAX(json_get_integer(report, "width"), json_get_integer(report, "height"));
    return side <= service->config->max_image_side ||
           FAIL(err, ERROR_TOO_LARGE, "a side of %lld pixels is past the limit of %d",
                (long long)side, service->config->max_image_side);
}

bool route_put_asset(Exchange *exchange, Error *err)
{
    Uuid id;
    const Blob *known;
    if (!find_asset(exchange, &id, &known, err))
        return false;
    const Blob *asset = shared_give(exchange->arena, blob_new(exchange->body));
    if (known && !digest_equal(known->digest, asset->digest))
        return FAIL(err, ERROR_CONFLICT, "asset %s has other content already", uuid_text(id).text);
    if (!check_asset(exchange, err))
        return FAIL_IN(err, "asset %s", uuid_text(id).text);
    return store_put_asset(exchange->service->store, id, asset, err) &&
           exchange_reply_value(exchange, known ? MHD_HTTP_OK : MHD_HTTP_CREATED,
                                json_pack("{so sI ss}", "id", json_uuid(id), "size",
                                          (json_int_t)asset->bytes.size, "sha256",
                                          digest_text(asset->digest).text));
}

bool route_get_asset(Exchange *exchange, Error *err)
{
    Uuid id;
    const Blob *asset;
    if (!find_asset(exchange, &id, &asset, err))
        return false;
    if (!asset)
        return FAIL(err, ERROR_NOT_FOUND, "there is no asset %s", uuid_text(id).text);
    return exchange_charge(exchange, asset->bytes.size, err) &&
           download_reply(exchange, asset, "application/octet-stream", false, err);
}
