#include <limits.h>
#include <math.h>
#include <string.h>
#include <strings.h>

#include "core/character/reader.h"

/* Linden's reader drops the colours after these, and its own definition has longer lists. */
enum { COLOUR_STOP_LIMIT = 20 };

static bool attribute_is(const XmlNode *node, const char *name, const char *value)
{
    const char *text = xml_attribute(node, name);
    return text && strcasecmp(text, value) == 0;
}

/* Of a bone that is named twice in one param, the last counts. */
static void set_change(Reader *reader, Param *param, JointChange change)
{
    size_t i = 0;
    while (i < param->change_count && param->changes[i].joint != change.joint)
        i++;
    *(i < param->change_count ? &param->changes[i]
                              : ARENA_APPEND(reader->arena, param->changes, param->change_count)) =
        change;
}

/* A collision volume grows with the bone that it hangs from. */
static void change_bone(Reader *reader, Param *param, JointChange change)
{
    set_change(reader, param, change);
    for (size_t i = change.joint + 1; i < reader->skeleton->count; i++) {
        const Joint *child = &reader->skeleton->joints[i];
        if (child->parent != change.joint || child->kind != JOINT_VOLUME)
            continue;
        JointChange inherited = {.joint = i};
        for (int axis = 0; axis < 3; axis++)
            inherited.scale[axis] = child->scale[axis] * change.scale[axis];
        set_change(reader, param, inherited);
    }
}

static bool read_skeleton(Reader *reader, const XmlNode *node, Param *param, Error *err)
{
    XML_EACH (bone, node, "bone") {
        if (!xml_require(bone, "name", err))
            return false;
        JointChange change = {.joint =
                                  skeleton_find(reader->skeleton, xml_attribute(bone, "name"))};
        if (!xml_vector(bone, "scale", change.scale, err))
            return false;
        if (!xml_vector(bone, "offset", change.offset, err))
            return false;
        if (change.joint != JOINT_NONE)
            change_bone(reader, param, change);
    }
    return true;
}

static bool read_colour(Reader *reader, const XmlNode *node, Param *param, Error *err)
{
    if (attribute_is(node, "operation", "multiply"))
        param->colour.operation = COLOUR_MULTIPLY;
    if (attribute_is(node, "operation", "blend"))
        param->colour.operation = COLOUR_BLEND;
    XML_EACH (value, node, "value") {
        if (param->colour.count == COLOUR_STOP_LIMIT)
            break;
        Colour *stop = ARENA_APPEND(reader->arena, param->colour.stops, param->colour.count);
        if (!xml_require(value, "color", err))
            return false;
        if (!reader_colour(value, "color", stop, err))
            return false;
    }
    if (param->colour.count <= 0)
        return FAIL(err, ERROR_INVALID, "line %d: <param_color> has no <value>", node->line);
    return true;
}

static bool read_alpha(Reader *reader, const XmlNode *node, Param *param, Error *err)
{
    if (!reader_image(reader, node, "tga_file", &param->alpha.image, err))
        return false;
    if (!xml_float(node, "domain", &param->alpha.domain, err))
        return false;
    if (!xml_bool(node, "skip_if_zero", &param->alpha.skip_if_zero, err))
        return false;
    return xml_bool(node, "multiply_blend", &param->alpha.multiply, err);
}

static bool read_driver(Reader *reader, const XmlNode *node, Param *param, Error *err)
{
    XML_EACH (child, node, "driven") {
        Driven *driven = ARENA_APPEND(reader->arena, param->driver.driven, param->driver.count);
        driven->min1 = param->min;
        driven->max1 = driven->max2 = driven->min2 = param->max;
        if (!xml_require(child, "id", err))
            return false;
        if (!xml_int(child, "id", 0, INT_MAX, &driven->id, err))
            return false;
        if (!xml_float(child, "min1", &driven->min1, err))
            return false;
        if (!xml_float(child, "max1", &driven->max1, err))
            return false;
        if (!xml_float(child, "max2", &driven->max2, err))
            return false;
        if (!xml_float(child, "min2", &driven->min2, err))
            return false;
    }
    return true;
}

static bool read_effect(Reader *reader, const XmlNode *node, Param *param, Error *err)
{
    static bool (*const readers[])(Reader *, const XmlNode *, Param *, Error *) = {
        [PARAM_SKELETON] = read_skeleton,
        [PARAM_COLOUR] = read_colour,
        [PARAM_ALPHA] = read_alpha,
        [PARAM_DRIVER] = read_driver,
    };
    for (ParamKind kind = 0; kind < COUNT_OF(readers); kind++) {
        const XmlNode *effect = xml_find(node->children, param_kind_name(kind));
        if (effect) {
            param->kind = kind;
            if (!readers[kind])
                return true;
            return readers[kind](reader, effect, param, err);
        }
    }
    return FAIL(err, ERROR_INVALID, "line %d: param %d has no <param_...> element to say its kind",
                node->line, param->id);
}

static bool read_range(const XmlNode *node, Param *param, Error *err)
{
    param->max = 1;
    if (!xml_float(node, "value_min", &param->min, err))
        return false;
    if (!xml_float(node, "value_max", &param->max, err))
        return false;
    if (!xml_float(node, "value_default", &param->initial, err))
        return false;
    if (param->min > param->max || !isfinite(param->max - param->min))
        return FAIL(err, ERROR_INVALID, "line %d: param %d: value_min to value_max is no range",
                    node->line, param->id);
    if (xml_attribute(node, "value_default"))
        param->initial = CLAMP(param->initial, param->min, param->max);
    return true;
}

/* These change no result, so a fault in them is no error. */
static void read_editing(Reader *reader, const XmlNode *node, Param *param)
{
    const char *order = xml_attribute(node, "edit_group_order");
    param->edit_order = order ? strtof(order, NULL) : 0;
    param->edit_group = reader_string(reader, node, "edit_group");
    param->min_label = reader_string(reader, node, "label_min");
    param->max_label = reader_string(reader, node, "label_max");
}

static bool read_param(Reader *reader, const XmlNode *node, Param *param, Error *err)
{
    const char *owner = xml_attribute(node, "wearable");
    param->owner = owner ? wearable_type_named(owner) : WEARABLE_NONE;
    param->name = reader_string(reader, node, "name");
    param->label =
        xml_attribute(node, "label") ? reader_string(reader, node, "label") : param->name;
    read_editing(reader, node, param);
    if (attribute_is(node, "sex", "male"))
        param->sex = SEX_MALE;
    if (attribute_is(node, "sex", "female"))
        param->sex = SEX_FEMALE;
    if (!xml_require(node, "id", err))
        return false;
    if (!xml_int(node, "id", 0, INT_MAX, &param->id, err))
        return false;
    if (!xml_int(node, "group", 0, INT_MAX, &param->group, err))
        return false;
    if (!xml_bool(node, "cross_wearable", &param->cross_wearable, err))
        return false;
    if (!read_range(node, param, err))
        return false;
    return read_effect(reader, node, param, err);
}

bool reader_params(Reader *reader, const XmlNode *parent, ParamList *list, Error *err)
{
    Definition *definition = reader->definition;
    XML_EACH (node, parent, "param") {
        bool shared = false;
        if (!xml_bool(node, "shared", &shared, err))
            return false;
        if (shared)
            continue;
        Param *param = ARENA_NEW(reader->arena, Param);
        if (!read_param(reader, node, param, err))
            return false;
        *ARENA_APPEND(reader->arena, definition->params, definition->param_count) = param;
        *ARENA_APPEND(reader->arena, list->items, list->count) = param;
    }
    return true;
}
