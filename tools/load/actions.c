#include "tools/load/actions.h"

#include <string.h>

#include "core/base/digest.h"
#include "core/format/json.h"
#include "image/image_file.h"

enum { HTTP_PARTIAL = 206, HTTP_NOT_FOUND = 404 };

static Outcome outcome_of(Answer answer)
{
    return (Outcome){answer.failure, answer.detail, answer.body.size};
}

static Outcome wrong(const char *detail)
{
    return (Outcome){"wrong_answer", detail, 0};
}

static const char *appearance_path(Arena *arena, Uuid agent)
{
    return arena_printf(arena, "/v1/agents/%s/appearance", uuid_text(agent).text);
}

static const char *texture_path(Arena *arena, const Look *look, Slot slot)
{
    return arena_printf(arena, "/texture/%s/%s/%s", uuid_text(look->agent).text,
                        slot_info(slot)->name, uuid_text(look->bakes[slot]).text);
}

static const json_t *read_look(Arena *arena, Bytes body, Look *look)
{
    Error ignored = {0};
    const json_t *document = json_parse(arena, body, &ignored);
    error_clear(&ignored);
    *look = (Look){.agent = json_get_uuid(document, "agent_id")};
    for (Slot slot = 0; slot < SLOT_COUNT; slot++) {
        const json_t *bake =
            json_object_get(json_object_get(document, "bakes"), slot_info(slot)->name);
        if (strcmp(json_get_string(bake, "state"), "baked") == 0)
            look->bakes[slot] = json_get_uuid(bake, "id");
    }
    return document;
}

static const char *asset_path(Arena *arena, Uuid id)
{
    return arena_printf(arena, "/v1/assets/%s", uuid_text(id).text);
}

bool actions_upload_textures(Client *client, const OutfitTextures *textures, Error *err)
{
    Arena *arena = arena_new();
    for (int face = 0; face < FACE_COUNT && !err->code; face++) {
        const OutfitTexture *texture = &textures->by_face[face];
        if (!texture->file)
            continue;
        Answer answer =
            client_put(client, arena, asset_path(arena, texture->id), texture->file->bytes);
        if (answer.failure)
            error_set(err, ERROR_SYSTEM, "uploading the outfits' textures: %s", answer.detail);
    }
    arena_free(arena);
    return !err->code;
}

/* A server that has stopped answering is not asked again. */
void actions_remove_textures(Client *client, const OutfitTextures *textures)
{
    Arena *arena = arena_new();
    bool answers = true;
    for (int face = 0; face < FACE_COUNT && answers; face++) {
        const OutfitTexture *texture = &textures->by_face[face];
        if (texture->file)
            answers = client_delete(client, arena, asset_path(arena, texture->id)).status != 0;
    }
    arena_free(arena);
}

static Work work_of(Answer answer, const json_t *document, const Look *look)
{
    Work work = {
        .bakes_made = strtoull(answer.bakes_made, NULL, 10),
        .silent_replies = *answer.bakes_made == '\0',
        .missing_textures = json_array_size(json_object_get(document, "missing_assets")),
    };
    for (Slot slot = 0; slot < SLOT_COUNT; slot++)
        work.bakes += !uuid_is_null(look->bakes[slot]);
    return work;
}

Outcome actions_dress(Client *client, Arena *arena, const Wardrobe *wardrobe, uint32_t number,
                      uint32_t change, Look *look)
{
    Uuid agent = wardrobe_agent(wardrobe, number);
    WardrobeOutfit outfit = wardrobe_outfit(wardrobe, arena, number, change);
    Buffer body = {0};
    json_write(&body, outfit.request, false);
    Answer answer =
        client_put(client, arena, appearance_path(arena, agent), arena_adopt(arena, &body));
    if (answer.failure)
        return outcome_of(answer);
    const json_t *document = read_look(arena, answer.body, look);
    if (!uuid_equal(look->agent, agent) || !*json_get_string(document, "texture_entry") ||
        json_array_size(json_object_get(document, "visual_params")) !=
            json_array_size(wardrobe->sliders))
        return wrong("the document is not the agent's, or lacks its vector or TextureEntry");
    Outcome outcome = outcome_of(answer);
    outcome.work = work_of(answer, document, look);
    outcome.work.textures = outfit.texture_count;
    outcome.work.new_textures = change ? 0 : outfit.own_count;
    return outcome;
}

static Outcome check_file(Bytes file, const char *etag)
{
    ImageFacts facts;
    Error ignored = {0};
    bool whole =
        image_file_probe(file, true, &facts, &ignored) && facts.shape.channels == IMAGE_RGBAM;
    error_clear(&ignored);
    if (!whole || facts.damage)
        return wrong("the ranges do not add up to a five-component codestream");
    if (strlen(etag) < 34 || strncmp(etag + 1, digest_text(digest_of(file)).text, 32) != 0)
        return wrong("the bake's SHA-256 is not the one in its ETag");
    return (Outcome){.bytes = file.size};
}

/* Each range starts on the last byte of the one before, as a viewer's does. */
static Outcome fetch_ranges(Client *client, Arena *arena, const char *path, Buffer *file)
{
    static const char *const ends[] = {"599", "16791", "49559", "180631", ""};
    Answer answer = {0};
    for (size_t i = 0; i < COUNT_OF(ends); i++) {
        size_t first = file->size - (file->size > 0);
        answer = client_get(client, arena, path, arena_printf(arena, "%zu-%s", first, ends[i]));
        if (answer.failure)
            return outcome_of(answer);
        file->size = answer.status == HTTP_PARTIAL ? first : 0;
        buffer_add(file, answer.body.data, answer.body.size);
        if (answer.status != HTTP_PARTIAL)
            break;
        const char *expected = arena_printf(arena, "bytes %zu-%zu/", first, file->size - 1);
        if (strncmp(answer.content_range, expected, strlen(expected)) != 0)
            return wrong("Content-Range does not match the body");
        if (strtoull(answer.content_range + strlen(expected), NULL, 10) == file->size)
            break;
    }
    return check_file(buffer_bytes(file), answer.etag);
}

Outcome actions_fetch(Client *client, Arena *arena, const Look *look, uint32_t choice)
{
    Slot baked[SLOT_COUNT];
    size_t count = 0;
    for (Slot slot = 0; slot < SLOT_COUNT; slot++)
        if (!uuid_is_null(look->bakes[slot]))
            baked[count++] = slot;
    if (count == 0)
        return (Outcome){0}; /* a wholly invisible avatar */
    Buffer file = {0};
    Outcome outcome =
        fetch_ranges(client, arena, texture_path(arena, look, baked[choice % count]), &file);
    buffer_free(&file);
    return outcome;
}

Outcome actions_audit(Client *client, Arena *arena, const Look *look)
{
    Look stored;
    Answer answer = client_get(client, arena, appearance_path(arena, look->agent), NULL);
    read_look(arena, answer.body, &stored);
    bool differs = !answer.failure && memcmp(&stored, look, sizeof stored) != 0;
    for (Slot slot = 0; !answer.failure && !differs && slot < SLOT_COUNT; slot++)
        if (!uuid_is_null(look->bakes[slot]))
            answer = client_get(client, arena, texture_path(arena, look, slot), "0-599");
    if (differs || answer.status == HTTP_NOT_FOUND)
        return (Outcome){"lost", "an acknowledged appearance is gone or changed", 0};
    return outcome_of(answer);
}
