#include "grid/bake_upload.h"

#include <stdio.h>

#include "core/format/base64.h"

enum { LAST_CLASSIC_FACE = 26, HTTP_NOT_FOUND = 404 };

/* A bake grows by a third as base64, in a buffer that can be twice as large. */
enum { MESSAGE_COST = 3 };

#define XML_DECLARATION "<?xml version=\"1.0\" encoding=\"utf-8\"?>"

/* The simulator's reader stops at white space between elements, so there is none. */
static void write_asset(Buffer *out, const PublishedBake *bake)
{
    UuidText id = uuid_text(bake->id);
    buffer_add_string(out, "<AssetBase><Data>");
    base64_add(out, bake->j2c->bytes);
    buffer_printf(out,
                  "</Data><FullID><Guid>%s</Guid></FullID><ID>%s</ID><Name>Baked %s</Name>"
                  "<Description /><Type>0</Type><UploadAttempts>0</UploadAttempts>"
                  "<Local>false</Local><Temporary>false</Temporary><CreatorID />"
                  "<Flags>Normal</Flags></AssetBase>",
                  id.text, id.text,
                  bake->slot == SLOT_NONE ? "texture" : slot_info(bake->slot)->name);
}

static bool charge_for(Arena *arena, const PublishedBake *bakes, size_t count, Error *err)
{
    size_t bytes = 0;
    for (size_t i = 0; i < count; i++)
        bytes += bakes[i].j2c->bytes.size;
    return arena_charge(arena, MESSAGE_COST * bytes, err);
}

/* The asset service answers with the id, or with the null id if it could not store it. */
bool bake_upload_as_assets(Grid *grid, Arena *arena, const PublishedBake *bakes, size_t count,
                           Error *err)
{
    if (!charge_for(arena, bakes, count, err))
        return false;
    GridCall *calls = arena_alloc(arena, count, sizeof *calls);
    for (size_t i = 0; i < count; i++) {
        Buffer body = {0};
        buffer_add_string(&body, XML_DECLARATION);
        write_asset(&body, &bakes[i]);
        calls[i] = (GridCall){GRID_ASSETS, "/assets", "text/xml", arena_adopt(arena, &body)};
    }
    bool ok = grid_call(grid, arena_allowance(arena), calls, count, err);
    for (size_t i = 0; i < count; i++)
        shared_give(arena, calls[i].reply);
    if (!ok)
        return false;
    for (size_t i = 0; i < count; i++) {
        UuidText id = uuid_text(bakes[i].id);
        if (!bytes_contain(calls[i].reply->bytes, id.text))
            return FAIL(err, ERROR_GRID, "the asset service did not store bake %s", id.text);
    }
    return true;
}

bool bake_upload_fetch_back(Grid *grid, Allowance *allowance, Uuid id, Digest digest, Blob **j2c,
                            Error *err)
{
    *j2c = NULL;
    char path[sizeof "/assets//data" + UUID_TEXT_LENGTH];
    snprintf(path, sizeof path, "/assets/%s/data", uuid_text(id).text);
    GridCall call = {GRID_ASSETS, path};
    if (!grid_call(grid, allowance, &call, 1, err))
        return false;
    if (call.reply && digest_equal(call.reply->digest, digest))
        *j2c = call.reply;
    else
        shared_release(call.reply);
    return true;
}

/* Robust answers a post to a path that it does not know with an empty 200, just as XBakes does. */
bool bake_upload_to_xbakes(Grid *grid, Allowance *allowance, Uuid agent, Bytes document,
                           const char *proof, Error *err)
{
    char path[sizeof "/bakes/" + UUID_TEXT_LENGTH];
    snprintf(path, sizeof path, "/bakes/%s", uuid_text(agent).text);
    GridCall storing = {GRID_XBAKES, path, "text/xml", document};
    if (!grid_call(grid, allowance, &storing, 1, err))
        return false;
    shared_release(storing.reply);

    GridCall reading = {GRID_XBAKES, path};
    bool answered = grid_call(grid, allowance, &reading, 1, err);
    bool kept = reading.reply && bytes_contain(reading.reply->bytes, proof);
    shared_release(reading.reply);
    if (!answered && reading.status != HTTP_NOT_FOUND && !reading.too_large)
        return false;
    error_clear(err);
    /* Only XBakes would answer with more than max_asset. */
    if (kept || reading.too_large)
        return true;
    return FAIL(err, ERROR_GRID,
                "XBakes did not keep what it was sent: is BakedTextureService on in Robust's "
                "[ServiceList]?");
}

/* Slots are in the order of their faces, so the newer elements come last, as they must. */
bool bake_upload_appearance(Grid *grid, Arena *arena, Uuid agent, const PublishedBake *bakes,
                            size_t count, Error *err)
{
    if (!charge_for(arena, bakes, count, err))
        return false;
    Buffer body = {0};
    buffer_add_string(&body, "<BakedAppearance>");
    for (const PublishedBake *bake = bakes; bake != END_OF(bakes, count); bake++) {
        int face = slot_info(bake->slot)->face;
        const char *element = face > LAST_CLASSIC_FACE ? "BESetA" : "BakedTexture";
        buffer_printf(&body, "<%s TextureIndex=\"%d\" CacheId=\"%s\">", element, face,
                      uuid_text(bake->cache_id).text);
        write_asset(&body, bake);
        buffer_printf(&body, "</%s>", element);
    }
    buffer_add_string(&body, "</BakedAppearance>");
    const char *proof = count > 0 ? arena_string(arena, uuid_text(bakes->id).text) : "Appearance>";
    return bake_upload_to_xbakes(grid, arena_allowance(arena), agent, arena_adopt(arena, &body),
                                 proof, err);
}
