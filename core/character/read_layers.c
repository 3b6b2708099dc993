#include <string.h>

#include "core/avatar/face.h"
#include "core/character/reader.h"

enum { LARGEST_WIDTH = 4096 };

static bool read_global_colour(Reader *reader, const XmlNode *node, Error *err)
{
    ParamList *params = ARENA_NEW(reader->arena, ParamList);
    *ARENA_APPEND(reader->arena, reader->global_colours, reader->global_colour_count) =
        (GlobalColour){reader_string(reader, node, "name"), params};
    if (!reader_params(reader, node, params, err))
        return false;
    for (size_t i = 0; i < params->count; i++)
        if (params->items[i]->kind != PARAM_COLOUR)
            return FAIL(err, ERROR_INVALID, "line %d: param %d of <global_color> is no colour",
                        node->line, params->items[i]->id);
    return true;
}

static bool find_global_colour(Reader *reader, const XmlNode *node, Layer *layer, Error *err)
{
    const char *name = xml_attribute(node, "global_color");
    if (!name)
        return true;
    for (size_t i = 0; i < reader->global_colour_count; i++)
        if (strcmp(reader->global_colours[i].name, name) == 0)
            layer->global_colour = reader->global_colours[i].params;
    if (!layer->global_colour)
        return FAIL(err, ERROR_INVALID, "line %d: no <global_color> is named \"%.40s\"", node->line,
                    name);
    return true;
}

static bool read_texture(Reader *reader, const XmlNode *node, Layer *layer, Error *err)
{
    const char *local = xml_attribute(node, "local_texture");
    if (local && (layer->face = face_named(local)) == FACE_NONE)
        return FAIL(err, ERROR_INVALID, "line %d: unknown local_texture \"%.40s\"", node->line,
                    local);
    if (!reader_image(reader, node, "tga_file", &layer->image, err))
        return false;
    if (!xml_bool(node, "file_is_mask", &layer->image_is_mask, err))
        return false;
    return xml_bool(node, "local_texture_alpha_only", &layer->face_alpha_only, err);
}

static bool read_layer_params(Reader *reader, const XmlNode *node, Layer *layer, Error *err)
{
    ParamList params = {0};
    if (!reader_params(reader, node, &params, err))
        return false;
    for (size_t i = 0; i < params.count; i++) {
        const Param *param = params.items[i];
        if (param->kind != PARAM_COLOUR && param->kind != PARAM_ALPHA)
            return FAIL(err, ERROR_INVALID, "line %d: param %d of <layer> is no colour or alpha",
                        node->line, param->id);
        ParamList *list = param->kind == PARAM_COLOUR ? &layer->colours : &layer->alphas;
        *ARENA_APPEND(reader->arena, list->items, list->count) = param;
    }
    return true;
}

static bool add_morph_mask(Reader *reader, const XmlNode *node, const LayerSet *set, Error *err)
{
    Definition *definition = reader->definition;
    MorphMask *mask =
        ARENA_APPEND(reader->arena, definition->morph_masks, definition->morph_mask_count);
    *mask = (MorphMask){reader_string(reader, node, "morph_name"), (Slot)(set - definition->sets)};
    return xml_bool(node, "invert", &mask->invert, err);
}

static bool read_layer(Reader *reader, const XmlNode *node, Layer *layer, Error *err)
{
    const char *pass = xml_attribute(node, "render_pass");
    *layer = (Layer){
        .name = reader_string(reader, node, "name"),
        .is_bump = pass && strcmp(pass, "bump") == 0,
        .is_morph_mask = xml_find(node->children, "morph_mask") != NULL,
        .face = FACE_NONE,
    };
    XML_EACH (texture, node, "texture") {
        if (!read_texture(reader, texture, layer, err))
            return false;
    }
    if (!xml_bool(node, "visibility_mask", &layer->is_visibility_mask, err))
        return false;
    if (!xml_bool(node, "write_all_channels", &layer->write_all_channels, err))
        return false;
    if (!reader_colour(node, "fixed_color", &layer->fixed_colour, err))
        return false;
    if (!find_global_colour(reader, node, layer, err))
        return false;
    return read_layer_params(reader, node, layer, err);
}

static LayerSet *find_set(Reader *reader, const XmlNode *node, Error *err)
{
    if (!xml_require(node, "body_region", err))
        return NULL;
    const char *region = xml_attribute(node, "body_region");
    Slot slot = slot_of_region(region);
    if (slot == SLOT_NONE) {
        error_set(err, ERROR_INVALID, "line %d: unknown body_region \"%.40s\"", node->line, region);
        return NULL;
    }
    return &reader->definition->sets[slot];
}

static bool read_layer_set(Reader *reader, const XmlNode *node, Error *err)
{
    LayerSet *set = find_set(reader, node, err);
    if (!set)
        return false;
    if (set->width)
        return FAIL(err, ERROR_INVALID, "line %d: a second <layer_set> for one body_region",
                    node->line);
    set->clear_alpha = true;
    if (!xml_require(node, "width", err))
        return false;
    if (!xml_int(node, "width", 1, LARGEST_WIDTH, &set->width, err))
        return false;
    if (!xml_bool(node, "clear_alpha", &set->clear_alpha, err))
        return false;
    if (!reader_image(reader, node, "alpha_tga_file", &set->alpha_image, err))
        return false;
    XML_EACH (child, node, "layer") {
        Layer *layer = ARENA_APPEND(reader->arena, set->layers, set->layer_count);
        if (!read_layer(reader, child, layer, err))
            return false;
        XML_EACH (mask, child, "morph_mask") {
            if (!add_morph_mask(reader, mask, set, err))
                return false;
        }
    }
    return true;
}

static bool read_morph_mask(Reader *reader, const XmlNode *node, Error *err)
{
    LayerSet *set = find_set(reader, node, err);
    if (!set)
        return false;
    if (!xml_require(node, "layer", err))
        return false;
    const char *name = xml_attribute(node, "layer");
    for (size_t i = 0; i < set->layer_count; i++) {
        if (strcmp(set->layers[i].name, name) == 0) {
            set->layers[i].is_morph_mask = true;
            return add_morph_mask(reader, node, set, err);
        }
    }
    return FAIL(err, ERROR_INVALID, "line %d: no layer of that body_region is named \"%.40s\"",
                node->line, name);
}

static bool read_each(Reader *reader, const XmlNode *parent, const char *name,
                      bool (*read)(Reader *, const XmlNode *, Error *), Error *err)
{
    XML_EACH (node, parent, name) {
        if (!read(reader, node, err))
            return false;
    }
    return true;
}

bool reader_layers(Reader *reader, const XmlNode *root, Error *err)
{
    const XmlNode *masks = xml_find(root->children, "morph_masks");
    if (!read_each(reader, root, "global_color", read_global_colour, err))
        return false;
    if (!read_each(reader, root, "layer_set", read_layer_set, err))
        return false;
    if (!masks)
        return true;
    return read_each(reader, masks, "mask", read_morph_mask, err);
}
