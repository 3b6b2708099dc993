#include "api/npc.h"

#include "api/request/request_notecard.h"
#include "api/request/request_outfit.h"
#include "bake/asset/asset_set.h"

typedef struct {
    Request *request;
    const Notecard *notecard;
    const Character *character;
    const Assets *assets;
} Npc;

static Uuid stored_bake(const Npc *npc, Slot slot)
{
    return npc->notecard->textures.faces[slot_info(slot)->face];
}

static Appearance *as_stored(const Npc *npc)
{
    Request *request = npc->request;
    const Avatar *avatar =
        avatar_adopt_vector(request->arena, npc->character, npc->notecard->visual_params);
    return appearance_of_bakes(request->arena, avatar, &npc->notecard->textures, npc->assets,
                               &request->warnings);
}

/* A grid seldom keeps such bakes for long, and without them the attachments still show. */
static Appearance *only_as_stored(const Npc *npc)
{
    npc->request->missing = MISSING_SKIP;
    return as_stored(npc);
}

static Appearance *from_wearables(const Npc *npc, Error *err)
{
    Request *request = npc->request;
    if (!request_wear_notecard(request, npc->notecard, err))
        return NULL;
    const Avatar *avatar = request_resolve_avatar(request, npc->character, npc->assets, err);
    if (!avatar)
        return NULL;
    return appearance_new(request->arena, avatar, npc->assets, &request->warnings);
}

/* Viewers round a slider either way, and each marks the vector as its own. */
static bool is_same_vector(const Definition *definition, Bytes stored, Bytes resolved)
{
    size_t mark = definition_vector_index(definition, PARAM_ID_APPEARANCE_VERSION);
    for (size_t i = 0; i < MIN(stored.size, resolved.size); i++)
        if (i != mark && abs(stored.data[i] - resolved.data[i]) > 1)
            return false;
    return true;
}

/* What the bakes show is not compared, since that would take fetching and decoding them. */
static void warn_if_stored_look_differs(const Npc *npc, const Appearance *appearance)
{
    bool is_same = is_same_vector(&npc->character->definition, npc->notecard->visual_params,
                                  appearance->avatar->vector);
    for (Slot slot = 0; slot < SLOT_COUNT; slot++) {
        BakeState stored = appearance_state_of(stored_bake(npc, slot));
        is_same &= stored == BAKE_UNUSED || appearance->bakes[slot].state != BAKE_UNUSED;
    }
    if (!is_same)
        warnings_add(&npc->request->warnings, "stored_look_differs",
                     "this is made from the wearables that the notecard lists, and its stored "
                     "look, which viewers and portraits show, is another");
}

static Appearance *for_a_bake(const Npc *npc, Error *err)
{
    bool is_changed = request_adds_to_notecard(npc->request);
    Appearance *appearance = from_wearables(npc, err);
    if (appearance && !is_changed)
        warn_if_stored_look_differs(npc, appearance);
    return appearance;
}

typedef struct {
    bool is_gone[SLOT_COUNT];
    size_t gone_count, found_count;
} StoredBakes;

static bool gives_a_picture(const Npc *npc, const Blob *file)
{
    Error ignored = {0};
    TextureLimits limits = {IMAGE_SIDE_LIMIT, npc->request->refuses_damaged};
    bool gives = textures_measure(file, limits, &(ImageFacts){0}, &ignored);
    error_clear(&ignored);
    return gives;
}

static bool look_for_bakes(const Npc *npc, const Appearance *stored, StoredBakes *bakes, Error *err)
{
    AssetSet files = {0};
    for (Slot slot = 0; slot < SLOT_COUNT; slot++)
        if (face_has_image(stored->bakes[slot].source))
            asset_set_want(&files, stored->arena, stored->bakes[slot].source);
    if (!asset_set_fetch(&files, stored->arena, npc->assets, err))
        return false;
    *bakes = (StoredBakes){0};
    for (Slot slot = 0; slot < SLOT_COUNT; slot++) {
        Uuid source = stored->bakes[slot].source;
        if (uuid_is_null(source))
            continue;
        bakes->is_gone[slot] = !gives_a_picture(npc, asset_set_file(&files, source));
        bakes->gone_count += bakes->is_gone[slot];
        bakes->found_count += !bakes->is_gone[slot];
    }
    return true;
}

static void warn_of_wearables(const Npc *npc, const char *since)
{
    warnings_add(&npc->request->warnings, "stored_look_unused",
                 "%s, so the wearables that the notecard lists are used; those are often fewer "
                 "than the NPC shows",
                 since);
}

static const char *name_gone_slots(Arena *arena, const StoredBakes *bakes)
{
    Buffer text = {0};
    buffer_add_string(&text, "no stored bake can be had for");
    for (Slot slot = 0, named = 0; slot < SLOT_COUNT; slot++)
        if (bakes->is_gone[slot])
            buffer_printf(&text, "%s %s", named++ ? "," : "", slot_info(slot)->name);
    return (const char *)arena_adopt(arena, &text).data;
}

/* The shape stays the stored one, and so do the bakes that are still there. */
static void fill_gone_slots(Appearance *stored, const Appearance *worn, const StoredBakes *bakes)
{
    Avatar *avatar = ARENA_NEW(stored->arena, Avatar);
    *avatar = *stored->avatar;
    for (WearableType type = 0; type < WEARABLE_TYPE_COUNT; type++)
        avatar->worn[type] = worn->avatar->worn[type];
    stored->avatar = avatar;
    for (Slot slot = 0; slot < SLOT_COUNT; slot++)
        if (bakes->is_gone[slot] && worn->bakes[slot].state != BAKE_UNUSED)
            stored->bakes[slot] = worn->bakes[slot];
}

static Appearance *for_a_picture(const Npc *npc, Error *err)
{
    Request *request = npc->request;
    Appearance *stored = as_stored(npc);
    StoredBakes bakes;
    if (!look_for_bakes(npc, stored, &bakes, err))
        return NULL;
    bool is_changed = request_adds_to_notecard(request);
    bool has_vector = npc->notecard->visual_params.size > 0;
    if (!is_changed && has_vector && bakes.gone_count == 0)
        return only_as_stored(npc);

    if (bakes.found_count > 0)
        request->missing = MISSING_SUBSTITUTE;
    Appearance *worn = from_wearables(npc, err);
    if (!worn)
        return NULL;
    if (is_changed || !has_vector) {
        warn_of_wearables(npc, is_changed ? "the request wears or changes more than is stored"
                                          : "the notecard has no stored shape");
        return worn;
    }
    warn_of_wearables(npc, name_gone_slots(request->arena, &bakes));
    fill_gone_slots(stored, worn, &bakes);
    return stored;
}

Appearance *npc_appearance(Request *request, const Notecard *notecard, const Character *character,
                           const Assets *assets, Error *err)
{
    Npc npc = {request, notecard, character, assets};
    if (notecard->wearables.count > 0)
        return request->is_for_picture ? for_a_picture(&npc, err) : for_a_bake(&npc, err);
    if (!request_adds_to_notecard(request))
        return only_as_stored(&npc);
    error_set(err, ERROR_INVALID,
              "notecard: it has finished bakes and no wearables, so nothing can be worn over it or "
              "changed in it");
    return NULL;
}
