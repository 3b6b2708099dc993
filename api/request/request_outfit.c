#include "api/request/request_outfit.h"

#include "api/request/request_sliders.h"
#include "core/avatar/substitute.h"
#include "core/format/near_names.h"

static bool read_wearable(Request *request, RequestWearable *entry, const Blob *file, Error *err)
{
    Wearable *wearable = wearable_parse(request->arena, file->bytes, err);
    if (wearable) {
        wearable->asset_id = entry->asset_id;
        entry->wearable = wearable;
        return true;
    }
    if (request->missing != MISSING_SUBSTITUTE || err->code == ERROR_BUSY)
        return FAIL_IN(err, "asset %s", uuid_text(entry->asset_id).text);
    error_clear(err);
    return true;
}

/* Where there may be substitutes, a null id is a garment whose link leads nowhere. */
static bool needs_fetching(const Request *request, const RequestWearable *entry)
{
    bool is_gap = request->missing == MISSING_SUBSTITUTE && uuid_is_null(entry->asset_id);
    return !entry->wearable && !is_gap;
}

bool request_fetch_wearables(Request *request, const Assets *assets, Error *err)
{
    Arena *arena = request->arena;
    Uuid *ids = arena_alloc(arena, request->wearable_count, sizeof *ids);
    const Blob **files = arena_alloc(arena, request->wearable_count, sizeof(Blob *));
    size_t count = 0;
    for (size_t i = 0; i < request->wearable_count; i++)
        if (needs_fetching(request, &request->wearables[i]))
            ids[count++] = request->wearables[i].asset_id;
    if (!assets_fetch(assets, arena, ids, count, files, err))
        return false;

    for (size_t i = 0, n = 0; i < request->wearable_count; i++) {
        RequestWearable *entry = &request->wearables[i];
        if (!needs_fetching(request, entry))
            continue;
        const Blob *file = files[n++];
        if (!file && request->missing != MISSING_SUBSTITUTE)
            error_add_id(err, ERROR_MISSING_ASSET, entry->asset_id,
                         assets_absence(assets, entry->asset_id));
        if (!file || err->code)
            continue;
        bool may_go_on = read_wearable(request, entry, file, err);
        if (!entry->wearable)
            assets_reject(assets, entry->asset_id);
        if (!may_go_on)
            return false;
    }
    return !err->code;
}

static void merge_archetype(Arena *arena, Archetype *merged, const Archetype *part)
{
    merged->name = merged->name ? merged->name : part->name;
    for (size_t i = 0; i < part->param_count; i++)
        *ARENA_APPEND(arena, merged->params, merged->param_count) = part->params[i];
    for (size_t i = 0; i < part->texture_count; i++)
        *ARENA_APPEND(arena, merged->textures, merged->texture_count) = part->textures[i];
}

static bool refuse_archetype(const Request *request, const Genepool *characters, Error *err)
{
    NearNames near = {request->archetype_name};
    for (size_t i = 0; i <= request->archetype_file_count; i++) {
        const Genepool *pool =
            i < request->archetype_file_count ? request->archetype_files[i] : characters;
        for (size_t n = 0; pool && n < pool->count; n++)
            near_names_offer(&near, pool->archetypes[n].name);
    }
    error_set(err, ERROR_INVALID, "archetype: none is named \"%.80s\"", near.wrong);
    near_names_blame(&near, err);
    error_append(err, " (`kiln character` and /v1/archetypes list the character's)");
    return false;
}

/* A name that none of the request's files has is looked for among the character's own. */
static bool merge_named(Request *request, const Character *character, Archetype *merged, Error *err)
{
    const char *name = request->archetype_name;
    for (size_t i = 0; i < request->archetype_file_count; i++)
        if (archetype_find(request->archetype_files[i], name))
            return true;
    const Genepool *pool = request->genepool;
    if (!pool && !character_read_genepool(request->arena, character, &pool, err))
        return false;
    const Archetype *named = archetype_find(pool, name);
    if (!named)
        return refuse_archetype(request, pool, err);
    merge_archetype(request->arena, merged, named);
    return true;
}

static bool wear_archetypes(Request *request, const Character *character, Outfit *outfit,
                            Error *err)
{
    const char *name = request->archetype_name;
    Archetype merged = {0};
    if (name && !merge_named(request, character, &merged, err))
        return false;
    for (size_t i = 0; i < request->archetype_file_count; i++) {
        const Genepool *pool = request->archetype_files[i];
        const Archetype *chosen = name ? archetype_find(pool, name) : NULL;
        if (!chosen && pool->count > 1)
            warnings_add(&request->warnings, "archetype_not_chosen",
                         "a file holds %zu archetypes and none was chosen, so the first, \"%s\", "
                         "is used",
                         pool->count, pool->archetypes[0].name);
        merge_archetype(request->arena, &merged, chosen ? chosen : &pool->archetypes[0]);
    }
    if (!merged.name)
        return true;
    return outfit_wear_archetype(outfit, &merged, err);
}

static bool wear_plain(Outfit *outfit, WearableType type, const char *name, Error *err)
{
    return outfit_wear(outfit, substitute_garment(outfit->arena, type, name), err);
}

/* What is of no known type could have covered anything, so the whole body is covered. */
static bool wear_substitute(Request *request, Outfit *outfit, const RequestWearable *entry,
                            Error *err)
{
    const char *name = entry->name ? entry->name : "";
    const char *what = entry->type == WEARABLE_NONE ? "wearable" : wearable_type_name(entry->type);
    const char *which = *name ? arena_printf(request->arena, "\"%.80s\"", name)
                              : arena_string(request->arena, uuid_text(entry->asset_id).text);
    const char *outcome = "it is left out";
    if (entry->type == WEARABLE_NONE)
        outcome = "plain underwear is worn in its place";
    else if (wearable_type_is_cloth(entry->type))
        outcome = "plain cloth is worn in its place";
    else if (wearable_type_is_body_part(entry->type))
        outcome = "another is worn in its place";
    warnings_add(&request->warnings, "substituted", "the %s %s is missing or damaged, so %s", what,
                 which, outcome);
    request_note_gap(request, entry->asset_id);

    if (wearable_type_is_cloth(entry->type))
        return wear_plain(outfit, entry->type, name, err);
    if (entry->type != WEARABLE_NONE)
        return true;
    outfit->garment_limit++; /* the two stand for one */
    if (!wear_plain(outfit, WEARABLE_UNDERSHIRT, name, err))
        return false;
    return wear_plain(outfit, WEARABLE_UNDERPANTS, name, err);
}

Outfit *request_outfit(Request *request, const Character *character, Error *err)
{
    Outfit *outfit = outfit_new(request->arena, &character->definition, request->garment_limit);
    if (!wear_archetypes(request, character, outfit, err))
        return NULL;
    for (size_t i = 0; i < request->wearable_count; i++) {
        const RequestWearable *entry = &request->wearables[i];
        if (entry->wearable && entry->wearable->has_follower)
            warnings_add(&request->warnings, "second_wearable",
                         "the file of the %s \"%.80s\" holds another wearable after it, which is "
                         "not worn; give each a file of its own",
                         wearable_type_name(entry->wearable->type), entry->wearable->name);
        bool worn = entry->wearable ? outfit_wear(outfit, entry->wearable, err)
                                    : wear_substitute(request, outfit, entry, err);
        if (!worn)
            return NULL;
    }
    return outfit;
}

bool request_complete_outfit(Request *request, Outfit *outfit, Error *err)
{
    for (WearableType type = 0; wearable_type_is_body_part(type); type++) {
        if (request->needs_body_parts && !outfit_top(outfit, type))
            return FAIL(err, ERROR_INCOMPLETE, "the outfit has no %s that could be resolved",
                        wearable_type_name(type));
    }
    outfit_complete(outfit, &request->warnings);
    return true;
}

const Avatar *request_resolve_avatar(Request *request, const Character *character,
                                     const Assets *assets, Error *err)
{
    if (!request_fetch_wearables(request, assets, err))
        return NULL;
    Outfit *outfit = request_outfit(request, character, err);
    if (!outfit)
        return NULL;
    if (!request_complete_outfit(request, outfit, err))
        return NULL;
    if (!request_move_sliders(request, character, outfit, err))
        return NULL;
    return avatar_resolve(request->arena, character, outfit);
}
