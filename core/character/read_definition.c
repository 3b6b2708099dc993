/* avatar_lad.xml as a whole: calls the reader of each part, and links what they read. */
#include <string.h>

#include "core/character/reader.h"

/* How many params one param may set, through any chain of drivers. A loop exceeds it. */
enum { DRIVE_LIMIT = 256 };

const char *definition_skeleton_file(const XmlNode *root)
{
    const XmlNode *node = xml_find(root->children, "skeleton");
    const char *name = node ? xml_attribute(node, "file_name") : NULL;
    return name ? name : "avatar_skeleton.xml";
}

static int compare_ids(const void *a, const void *b)
{
    return (*(const Param *const *)a)->id - (*(const Param *const *)b)->id;
}

static bool index_params(Arena *arena, Definition *definition, Error *err)
{
    if (definition->param_count == 0)
        return FAIL(err, ERROR_INVALID, "no params are defined");
    qsort(definition->params, definition->param_count, sizeof(Param *), compare_ids);
    for (size_t i = 0; i < definition->param_count; i++) {
        Param *param = definition->params[i];
        if (i > 0 && param->id == definition->params[i - 1]->id)
            return FAIL(err, ERROR_INVALID, "param %d is defined twice", param->id);
        param->index = i;
        definition->vector_size += param_is_transmitted(param);
        if (strcmp(param->name, "male") == 0)
            definition->male = param;
        if (param->owner != WEARABLE_NONE) {
            ParamList *owned = &definition->owned[param->owner];
            *ARENA_APPEND(arena, owned->items, owned->count) = param;
        }
    }
    return true;
}

static bool drives_within(const Param *param, int *allowance)
{
    for (size_t i = 0; param->kind == PARAM_DRIVER && i < param->driver.count; i++) {
        const Param *driven = param->driver.driven[i].param;
        if (driven && (--*allowance < 0 || !drives_within(driven, allowance)))
            return false;
    }
    return true;
}

static bool link_drivers(Definition *definition, Error *err)
{
    for (size_t i = 0; i < definition->param_count; i++) {
        Param *param = definition->params[i];
        for (size_t n = 0; param->kind == PARAM_DRIVER && n < param->driver.count; n++) {
            const Param *driven = definition_param(definition, param->driver.driven[n].id);
            param->driver.driven[n].param = driven;
            if (driven)
                definition->params[driven->index]->is_driven = true;
        }
    }
    for (size_t i = 0; i < definition->param_count; i++) {
        int allowance = DRIVE_LIMIT;
        if (!drives_within(definition->params[i], &allowance))
            return FAIL(err, ERROR_INVALID, "param %d drives a loop, or more than %d params",
                        definition->params[i]->id, DRIVE_LIMIT);
    }
    return true;
}

bool definition_read(Arena *arena, const XmlNode *root, Skeleton *skeleton, Definition *definition,
                     Error *err)
{
    static const char *const parents[] = {"skeleton", "mesh", "driver_parameters"};
    Reader reader = {.arena = arena, .skeleton = skeleton, .definition = definition};
    *definition = (Definition){.version = reader_string(&reader, root, "version")};
    for (size_t i = 0; i < COUNT_OF(parents); i++) {
        XML_EACH (node, root, parents[i]) {
            ParamList params = {0};
            if (!reader_params(&reader, node, &params, err))
                return false;
        }
    }
    if (!xml_bool(root, "kiln_starter", &definition->is_starter, err))
        return false;
    if (!reader_layers(&reader, root, err))
        return false;
    if (!index_params(arena, definition, err))
        return false;
    if (!link_drivers(definition, err))
        return false;
    return reader_body(&reader, root, err);
}
