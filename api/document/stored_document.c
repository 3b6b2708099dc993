#include "api/document/stored_document.h"

#include <string.h>

#include "api/request/fields.h"
#include "core/format/json.h"

/* Hover is known only from its byte, so such a height can be out by one step of that slider. */
void stored_document_upgrade(json_t *document, const Character *character)
{
    if (json_object_get(document, "height"))
        return;
    const Definition *definition = &character->definition;
    const json_t *vector = json_object_get(document, "visual_params");
    const json_t *hover =
        json_array_get(vector, definition_vector_index(definition, PARAM_ID_HOVER));
    float height = (float)json_number_value(json_array_get(json_object_get(document, "size"), 2));
    if (hover && json_array_size(vector) == definition->vector_size)
        height -= param_from_byte(definition_param(definition, PARAM_ID_HOVER),
                                  (uint8_t)json_integer_value(hover));
    json_object_set_new(document, "height", json_float(height));
}

void stored_document_check_character(const json_t *document, const Character *character,
                                     Warnings *warnings)
{
    const char *digest = json_get_string(json_object_get(document, "character"), "digest");
    if (strcmp(digest, digest_text(character->digest).text) != 0)
        warnings_add(warnings, "other_character",
                     "the appearance was made with another character than the one in use, so its "
                     "params may mean something else now; refresh the agent, or put it again");
}

static bool has_texture(const json_t *bake)
{
    const json_t *layers = json_object_get(bake, "layers");
    for (size_t i = 0; i < json_array_size(layers); i++)
        if (json_object_get(json_array_get(layers, i), "texture"))
            return true;
    return false;
}

bool stored_document_read_appearance(const json_t *document, const Character *character,
                                     Appearance *appearance, Error *err)
{
    const json_t *numbers = json_object_get(document, "visual_params");
    size_t size = json_array_size(numbers);
    if (size != character->definition.vector_size)
        return FAIL(err, ERROR_INCOMPLETE,
                    "the appearance was made with another character; put it again");
    uint8_t *vector = arena_alloc(appearance->arena, size, 1);
    for (size_t i = 0; i < size; i++)
        vector[i] = (uint8_t)json_integer_value(json_array_get(numbers, i));
    appearance->avatar = avatar_from_vector(appearance->arena, character, (Bytes){vector, size});

    const json_t *bakes = json_object_get(document, "bakes");
    for (Slot slot = 0; slot < SLOT_COUNT; slot++) {
        const json_t *bake = json_object_get(bakes, slot_info(slot)->name);
        Uuid id = json_get_uuid(bake, "id");
        bool is_blank = (slot == SLOT_EYES || slot == SLOT_HAIR) && !has_texture(bake);
        appearance->bakes[slot] = (Bake){appearance_state_of(id), id, .is_final = !is_blank};
    }
    appearance->has_ids = true;
    return true;
}

bool stored_document_read_attachments(const json_t *document, Request *request, Error *err)
{
    json_t *fields = json_pack("{sO*}", "attachments", json_object_get(document, "attachments"));
    return fields_read(request, json_give(request->arena, fields), err);
}

Digest stored_document_look(const json_t *document, const Character *character)
{
    json_t *look = json_pack(
        "[i s O? O? O?]", PORTRAIT_VERSION, digest_text(character->digest).text,
        json_object_get(document, "visual_params"), json_object_get(document, "texture_entry"),
        json_object_get(document, "attachments"));
    Buffer text = {0};
    json_write(&text, look, false);
    Digest digest = digest_of(buffer_bytes(&text));
    buffer_free(&text);
    json_decref(look);
    return digest;
}
