#include "core/wearable/archetype.h"

#include <limits.h>
#include <string.h>
#include <strings.h>

#include "core/format/number.h"
#include "core/format/text.h"
#include "core/format/xml.h"

static bool read_param(const XmlNode *node, ArchetypeParam *param, Error *err)
{
    *param = (ArchetypeParam){
        .name = xml_attribute(node, "name"),
        .has_value = xml_attribute(node, "value") != NULL,
        .byte = ARCHETYPE_NO_BYTE,
    };
    if (!xml_require(node, "id", err))
        return false;
    if (!xml_int(node, "id", INT_MIN, INT_MAX, &param->id, err))
        return false;
    if (!xml_float(node, "value", &param->value, err))
        return false;
    if (!xml_int(node, "u8", 0, UINT8_MAX, &param->byte, err))
        return false;
    if (param->byte != ARCHETYPE_NO_BYTE)
        return true;
    return xml_require(node, "value", err);
}

static bool read_texture(const XmlNode *node, WearableTexture *texture, Error *err)
{
    if (!xml_require(node, "te", err))
        return false;
    if (!xml_int(node, "te", 0, UINT8_MAX, &texture->face, err))
        return false;
    if (!xml_require(node, "uuid", err))
        return false;
    const char *id = xml_attribute(node, "uuid");
    if (uuid_parse(bytes_of_string(id), &texture->id))
        return true;
    error_set(err, ERROR_INVALID, "\"%.40s\" is not a UUID", id);
    return xml_blame(node, "uuid", err);
}

static bool read_archetype(Arena *arena, const XmlNode *node, Archetype *archetype, Error *err)
{
    const char *name = xml_attribute(node, "name");
    archetype->name = text_trim(arena_string(arena, name ? name : ""));
    XML_EACH (child, node, "param") {
        if (archetype->param_count == WEARABLE_PARAM_LIMIT)
            return FAIL(err, ERROR_TOO_LARGE, "line %d: more than the limit of %d params",
                        child->line, WEARABLE_PARAM_LIMIT);
        if (!read_param(child, ARENA_APPEND(arena, archetype->params, archetype->param_count), err))
            return false;
    }
    XML_EACH (child, node, "texture") {
        WearableTexture *texture =
            ARENA_APPEND(arena, archetype->textures, archetype->texture_count);
        if (!read_texture(child, texture, err))
            return false;
    }
    return true;
}

Genepool *archetype_parse(Arena *arena, Bytes file, Error *err)
{
    const XmlNode *root = xml_parse(arena, file, "linden_genepool", err);
    if (!root)
        return NULL;
    Genepool *pool = ARENA_NEW(arena, Genepool);
    XML_EACH (node, root, "archetype") {
        if (!read_archetype(arena, node, ARENA_APPEND(arena, pool->archetypes, pool->count), err))
            return NULL;
    }
    if (pool->count == 0) {
        error_set(err, ERROR_INVALID, "line %d: <linden_genepool> has no <archetype>", root->line);
        return NULL;
    }
    return pool;
}

static void write_name(Buffer *out, const char *name)
{
    buffer_add_string(out, " name=\"");
    xml_escape(out, name);
    buffer_add_string(out, "\"");
}

static void write_param(Buffer *out, const ArchetypeParam *param)
{
    buffer_printf(out, "\t\t<param id=\"%d\"", param->id);
    if (param->name)
        write_name(out, param->name);
    if (param->has_value)
        buffer_printf(out, " value=\"%s\"", number_text(param->value).text);
    if (param->byte != ARCHETYPE_NO_BYTE)
        buffer_printf(out, " u8=\"%d\"", param->byte);
    buffer_add_string(out, "/>\n");
}

void archetype_write(Buffer *out, const Genepool *pool)
{
    buffer_add_string(out, "<?xml version=\"1.0\" encoding=\"US-ASCII\" standalone=\"yes\"?>\n"
                           "<linden_genepool version=\"1.0\">\n");
    for (size_t n = 0; n < pool->count; n++) {
        const Archetype *archetype = &pool->archetypes[n];
        buffer_add_string(out, "\t<archetype");
        write_name(out, archetype->name);
        buffer_add_string(out, ">\n");
        for (size_t i = 0; i < archetype->param_count; i++)
            write_param(out, &archetype->params[i]);
        for (size_t i = 0; i < archetype->texture_count; i++)
            buffer_printf(out, "\t\t<texture te=\"%d\" uuid=\"%s\"/>\n",
                          archetype->textures[i].face, uuid_text(archetype->textures[i].id).text);
        buffer_add_string(out, "\t</archetype>\n");
    }
    buffer_add_string(out, "</linden_genepool>\n");
}

const Archetype *archetype_find(const Genepool *pool, const char *name)
{
    char *copy = memory_string(name);
    const char *wanted = text_trim(copy);
    const Archetype *found = NULL;
    for (size_t i = 0; pool && !found && i < pool->count; i++)
        if (strcasecmp(pool->archetypes[i].name, wanted) == 0)
            found = &pool->archetypes[i];
    free(copy);
    return found;
}
