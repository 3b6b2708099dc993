#include <microhttpd.h>

#include "api/inspect/inspect.h"
#include "api/request/fields.h"
#include "bake/asset/filetype.h"
#include "core/format/json.h"
#include "daemon/appearance/asset_sources.h"
#include "daemon/http/download.h"
#include "daemon/http/form.h"
#include "daemon/routes/routes.h"
#include "daemon/store/asset_table.h"

static bool find_asset(Exchange *exchange, Uuid *id, const Blob **asset, Error *err)
{
    *asset = NULL;
    if (!exchange_uuid(exchange, 0, id, err))
        return false;
    const Assets *own =
        asset_sources_new(exchange->service, exchange->store, exchange->arena, NULL);
    return assets_fetch(own, exchange->arena, id, 1, asset, err);
}

static bool check_texture(Exchange *exchange, const Blob *asset, Error *err)
{
    Request *request = request_new(exchange->arena);
    const char *policy = exchange_query(exchange, "damaged_textures");
    if (policy && !fields_read_text(request, "damaged_textures", bytes_of_string(policy), err))
        return false;
    if (filetype_of(asset->bytes) != FILETYPE_IMAGE)
        return true;
    TextureLimits limits = {exchange->service->config->max_image_side, request->refuses_damaged};
    return textures_measure(asset, limits, &(ImageFacts){0}, err);
}

/* An asset cannot be replaced, so an upload that is of no use must not take its id. */
static bool check_asset(Exchange *exchange, const Blob *asset, json_t **warnings, Error *err)
{
    if (!check_texture(exchange, asset, err))
        return false;
    json_t *report =
        inspect(exchange->arena, exchange->service->character, NULL, asset->bytes, err);
    if (!report)
        return false;
    json_give(exchange->arena, report);
    Filetype type = filetype_of(asset->bytes);
    if (!filetype_is_asset(type))
        return FAIL(err, ERROR_INVALID, "a file of the format \"%s\" is not an asset",
                    json_string_value(json_object_get(report, "format")));
    *warnings = type == FILETYPE_IMAGE ? json_object_get(report, "warnings") : NULL;
    return true;
}

bool route_put_asset(Exchange *exchange, Error *err)
{
    Uuid id;
    const Blob *known;
    if (!find_asset(exchange, &id, &known, err))
        return false;
    Bytes file;
    if (!form_only_file(exchange, &file, err))
        return false;
    const Blob *asset = shared_give(exchange->arena, blob_new(file));
    if (known && !digest_equal(known->digest, asset->digest))
        return FAIL(err, ERROR_CONFLICT, "asset %s has other content already", uuid_text(id).text);
    json_t *warnings;
    if (!check_asset(exchange, asset, &warnings, err))
        return FAIL_IN(err, "asset %s", uuid_text(id).text);
    if (!asset_table_put(exchange->store, id, asset, err))
        return false;
    return exchange_reply_value(exchange, known ? MHD_HTTP_OK : MHD_HTTP_CREATED,
                                json_pack("{so sI ss sO*}", "id", json_uuid(id), "size",
                                          (json_int_t)asset->bytes.size, "sha256",
                                          digest_text(asset->digest).text, "warnings", warnings));
}

bool route_get_asset(Exchange *exchange, Error *err)
{
    Uuid id;
    const Blob *asset;
    if (!find_asset(exchange, &id, &asset, err))
        return false;
    if (!asset)
        return FAIL(err, ERROR_NOT_FOUND, "there is no asset %s", uuid_text(id).text);
    asset = shared_files_open(exchange->service->client_files, exchange->reply_arena,
                              digest_of(KEY_BYTES(asset->digest)), asset, err);
    if (!asset)
        return false;
    return download_reply(exchange, asset, "application/octet-stream", DOWNLOAD_IMMUTABLE, err);
}

bool route_delete_asset(Exchange *exchange, Error *err)
{
    Uuid id;
    if (!exchange_uuid(exchange, 0, &id, err))
        return false;
    bool existed;
    if (!asset_table_delete(exchange->store, id, &existed, err))
        return false;
    if (!existed)
        return FAIL(err, ERROR_NOT_FOUND, "no asset %s has been uploaded", uuid_text(id).text);
    return exchange_reply(exchange, MHD_HTTP_NO_CONTENT, NULL, (Bytes){0});
}
