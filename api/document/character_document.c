#include "api/document/character_document.h"

#include "api/document/document.h"
#include "core/format/json.h"

static json_t *describe_slots(const Definition *definition)
{
    json_t *slots = json_array();
    for (Slot slot = 0; slot < SLOT_COUNT; slot++) {
        const LayerSet *set = &definition->sets[slot];
        if (set->width == 0)
            continue;
        json_t *layers = json_array();
        for (size_t i = 0; i < set->layer_count; i++)
            if (!set->layers[i].is_bump)
                json_array_append_new(layers, json_text(set->layers[i].name));
        json_array_append_new(slots, json_pack("{ss si si so}", "name", slot_info(slot)->name,
                                               "face", slot_info(slot)->face, "width", set->width,
                                               "layers", layers));
    }
    return slots;
}

static json_t *describe_slider(const Param *param)
{
    bool owned = param->owner != WEARABLE_NONE;
    return json_pack("{si so so ss? ss ss so so so}", "id", param->id, "name",
                     json_text(param->name), "label", json_text(param->label), "wearable",
                     owned ? wearable_type_name(param->owner) : NULL, "kind",
                     param_kind_name(param->kind), "sex", param_sex_name(param->sex), "min",
                     json_float(param->min), "max", json_float(param->max), "default",
                     json_float(param->initial));
}

/* In the viewer's order. */
static json_t *describe_editor(Sliders sliders)
{
    json_t *list = json_array();
    for (const Slider *at = sliders.items; at != END_OF(sliders.items, sliders.count); at++)
        json_array_append_new(
            list, json_pack("{so si ss so so so so ss so}", "name", json_text(at->name), "id",
                            at->param->id, "wearable", wearable_type_name(at->param->owner),
                            "group", json_text(at->group), "title", json_text(at->title),
                            "min_label", json_text(at->min_label), "max_label",
                            json_text(at->max_label), "sex", param_sex_name(at->param->sex),
                            "default", json_float(slider_position(at, at->param->initial))));
    return list;
}

json_t *character_document_describe(const Character *character)
{
    const Definition *definition = &character->definition;
    json_t *sliders = json_array();
    for (size_t i = 0; i < definition->param_count; i++)
        if (param_is_transmitted(definition->params[i]))
            json_array_append_new(sliders, describe_slider(definition->params[i]));

    json_t *catalogue = document_character(character);
    json_object_update_new(catalogue,
                           json_pack("{so sI so so so}", "version", json_text(definition->version),
                                     "vector_size", (json_int_t)definition->vector_size, "slots",
                                     describe_slots(definition), "sliders", sliders, "warnings",
                                     document_warnings(&character->warnings)));
    json_object_set_new(catalogue, "editor", describe_editor(character->sliders));
    return catalogue;
}

json_t *character_document_archetypes(const Character *character, const Genepool *pool)
{
    const Param *male = character->definition.male;
    json_t *list = json_array();
    for (size_t n = 0; pool && n < pool->count; n++) {
        const Archetype *archetype = &pool->archetypes[n];
        Sex sex = SEX_FEMALE;
        for (size_t i = 0; male && i < archetype->param_count; i++)
            if (archetype->params[i].id == male->id && archetype->params[i].value > 0.5F)
                sex = SEX_MALE;
        json_array_append_new(list, json_pack("{so ss}", "name", json_text(archetype->name), "sex",
                                              param_sex_name(sex)));
    }
    return json_pack("{so so}", "character", document_character(character), "archetypes", list);
}
