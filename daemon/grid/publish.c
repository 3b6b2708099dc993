#include "daemon/grid/publish.h"

#include "core/format/base64.h"
#include "core/wire/cache_id.h"

enum { LAST_CLASSIC_FACE = 26, HTTP_NOT_FOUND = 404 };

#define XML_DECLARATION "<?xml version=\"1.0\" encoding=\"utf-8\"?>"

/* The simulator's reader stops at white space between elements, so there is none. */
static void write_asset(Buffer *out, const Bake *bake, Slot slot)
{
    UuidText id = uuid_text(bake->id);
    buffer_add_string(out, "<AssetBase><Data>");
    base64_add(out, bake->files[OUTPUT_J2C]->bytes);
    buffer_printf(out,
                  "</Data><FullID><Guid>%s</Guid></FullID><ID>%s</ID><Name>Baked %s</Name>"
                  "<Description /><Type>0</Type><UploadAttempts>0</UploadAttempts>"
                  "<Local>false</Local><Temporary>false</Temporary><CreatorID />"
                  "<Flags>Normal</Flags></AssetBase>",
                  id.text, id.text, slot_info(slot)->name);
}

static GridCall storing_call(Arena *arena, const Bake *bake, Slot slot)
{
    Buffer body = {0};
    buffer_add_string(&body, XML_DECLARATION);
    write_asset(&body, bake, slot);
    return (GridCall){GRID_ASSETS, "/assets", "text/xml", arena_adopt(arena, &body)};
}

/* The asset service answers with the id, or with the null id if it could not store it. */
static bool store_assets(Grid *grid, Store *store, const Appearance *appearance, Error *err)
{
    Arena *arena = appearance->request->arena;
    GridCall calls[SLOT_COUNT];
    Uuid ids[SLOT_COUNT] = {0};
    Digest digests[SLOT_COUNT];
    size_t count = 0;
    for (Slot slot = 0; slot < SLOT_COUNT; slot++) {
        const Bake *bake = &appearance->bakes[slot];
        if (bake->state != BAKE_BAKED || uuid_find(ids, count, bake->id) < count)
            continue;
        bool published;
        if (!store_find_published(store, bake->id, &published, &(Digest){0}, err))
            return false;
        if (published)
            continue;
        ids[count] = bake->id;
        digests[count] = bake->files[OUTPUT_J2C]->digest;
        calls[count++] = storing_call(arena, bake, slot);
    }
    bool ok = grid_call(grid, calls, count, err);
    for (size_t i = 0; i < count; i++)
        shared_give(arena, calls[i].reply);
    if (!ok)
        return false;
    for (size_t i = 0; i < count; i++) {
        if (!bytes_contain(calls[i].reply->bytes, uuid_text(ids[i]).text))
            return FAIL(err, ERROR_GRID, "the asset service did not store bake %s",
                        uuid_text(ids[i]).text);
        if (!store_put_published(store, ids[i], digests[i], err))
            return false;
    }
    return true;
}

bool publish_fetch_back(Grid *grid, Store *store, Uuid id, Blob **j2c, Error *err)
{
    *j2c = NULL;
    if (!grid_has(grid, GRID_ASSETS))
        return true;
    bool published;
    Digest digest;
    if (!store_find_published(store, id, &published, &digest, err))
        return false;
    if (!published)
        return true;

    char path[sizeof "/assets//data" + UUID_TEXT_LENGTH];
    snprintf(path, sizeof path, "/assets/%s/data", uuid_text(id).text);
    GridCall call = {GRID_ASSETS, path};
    if (!grid_call(grid, &call, 1, err))
        return false;
    if (call.reply && digest_equal(call.reply->digest, digest))
        *j2c = call.reply;
    else
        shared_release(call.reply);
    return true;
}

/* Robust answers a post to a path that it does not know with an empty 200, just as XBakes does. */
bool publish_to_xbakes(Grid *grid, Uuid agent, Bytes document, const char *proof, Error *err)
{
    char path[sizeof "/bakes/" + UUID_TEXT_LENGTH];
    snprintf(path, sizeof path, "/bakes/%s", uuid_text(agent).text);
    GridCall storing = {GRID_XBAKES, path, "text/xml", document};
    if (!grid_call(grid, &storing, 1, err))
        return false;
    shared_release(storing.reply);

    GridCall reading = {GRID_XBAKES, path};
    bool answered = grid_call(grid, &reading, 1, err);
    bool kept = reading.reply && bytes_contain(reading.reply->bytes, proof);
    shared_release(reading.reply);
    if (kept)
        return true;
    if (!answered && reading.status != HTTP_NOT_FOUND)
        return false;
    return FAIL(err, ERROR_GRID,
                "XBakes did not keep what it was sent: is BakedTextureService on in Robust's "
                "[ServiceList]?");
}

/* Slots are in the order of their faces, so the newer elements come last, as they must. */
static bool store_xbakes(Grid *grid, const Appearance *appearance, Uuid agent, Error *err)
{
    Arena *arena = appearance->request->arena;
    Buffer body = {0};
    buffer_add_string(&body, "<BakedAppearance>");
    for (Slot slot = 0; slot < SLOT_COUNT; slot++) {
        const Bake *bake = &appearance->bakes[slot];
        if (bake->state != BAKE_BAKED)
            continue;
        Uuid cache_id = bake->id;
        cache_id_of(appearance->avatar, slot, &cache_id);
        int face = slot_info(slot)->face;
        const char *element = face > LAST_CLASSIC_FACE ? "BESetA" : "BakedTexture";
        buffer_printf(&body, "<%s TextureIndex=\"%d\" CacheId=\"%s\">", element, face,
                      uuid_text(cache_id).text);
        write_asset(&body, bake, slot);
        buffer_printf(&body, "</%s>", element);
    }
    buffer_add_string(&body, "</BakedAppearance>");
    UuidText proof = uuid_text(appearance->bakes[SLOT_UPPER].id);
    bool has_proof = appearance->bakes[SLOT_UPPER].state == BAKE_BAKED;
    return publish_to_xbakes(grid, agent, arena_adopt(arena, &body),
                             has_proof ? proof.text : "<BakedAppearance>", err);
}

bool publish(Grid *grid, Store *store, const Appearance *appearance, const Uuid *agent, Error *err)
{
    const Config *config = grid_config(grid);
    bool as_assets = config->store_bakes == STORE_BAKES_ALL ||
                     (config->store_bakes == STORE_BAKES_OF_AGENTS && agent);
    if (as_assets) {
        if (!store_assets(grid, store, appearance, err))
            return false;
    }
    if (config->publish_xbakes && agent)
        return store_xbakes(grid, appearance, *agent, err);
    return true;
}
