#include "daemon/grid/publish.h"

#include "core/format/base64.h"
#include "core/wire/cache_id.h"

enum { CACHE_VARIANT = 'p', LAST_CLASSIC_FACE = 26 };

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

/* The asset service answers with the id, or with the null id if it could not store it. */
static bool store_assets(Grid *grid, Cache *cache, const Appearance *appearance, Error *err)
{
    Arena *arena = appearance->request->arena;
    GridCall calls[SLOT_COUNT];
    Uuid ids[SLOT_COUNT] = {0};
    size_t count = 0;
    for (Slot slot = 0; slot < SLOT_COUNT; slot++) {
        const Bake *bake = &appearance->bakes[slot];
        if (bake->state != BAKE_BAKED || uuid_find(ids, count, bake->id) < count ||
            shared_give(arena, cache_get(cache, cache_key_of_id(bake->id, CACHE_VARIANT))))
            continue;
        Buffer body = {0};
        buffer_add_string(&body, XML_DECLARATION);
        write_asset(&body, bake, slot);
        ids[count] = bake->id;
        calls[count++] = (GridCall){GRID_ASSETS, "/assets", "text/xml", arena_adopt(arena, &body)};
    }
    bool ok = grid_call(grid, calls, count, err);
    for (size_t i = 0; i < count; i++) {
        Blob *reply = shared_give(arena, calls[i].reply);
        if (reply && bytes_contain(reply->bytes, uuid_text(ids[i]).text))
            cache_put(cache, cache_key_of_id(ids[i], CACHE_VARIANT), reply);
        else if (ok)
            ok = FAIL(err, ERROR_GRID, "the asset service did not store bake %s",
                      uuid_text(ids[i]).text);
    }
    return ok;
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
    GridCall call = {GRID_XBAKES, arena_printf(arena, "/bakes/%s", uuid_text(agent).text),
                     "text/xml", arena_adopt(arena, &body)};
    bool ok = grid_call(grid, &call, 1, err);
    shared_release(call.reply);
    return ok;
}

bool publish(Grid *grid, Cache *cache, const Appearance *appearance, const Uuid *agent, Error *err)
{
    const Config *config = grid_config(grid);
    return (!config->store_bakes || store_assets(grid, cache, appearance, err)) &&
           (!config->publish_xbakes || !agent || store_xbakes(grid, appearance, *agent, err));
}
