#include <limits.h>
#include <string.h>

#include "core/character/reader.h"

static bool read_volume_morphs(Reader *reader, const XmlNode *node, Param *param, Error *err)
{
    const XmlNode *morph = xml_find(node->children, "param_morph");
    if (!morph)
        return true;
    XML_EACH (volume, morph, "volume_morph") {
        if (!xml_require(volume, "name", err))
            return false;
        JointChange change = {.joint =
                                  skeleton_find(reader->skeleton, xml_attribute(volume, "name"))};
        if (!xml_vector(volume, "scale", change.scale, err))
            return false;
        if (!xml_vector(volume, "pos", change.offset, err))
            return false;
        if (change.joint != JOINT_NONE)
            *ARENA_APPEND(reader->arena, param->changes, param->change_count) = change;
    }
    return true;
}

static bool read_mesh(Reader *reader, const XmlNode *node, Error *err)
{
    Definition *definition = reader->definition;
    MeshSource *mesh = ARENA_APPEND(reader->arena, definition->meshes, definition->mesh_count);
    mesh->type = reader_string(reader, node, "type");
    mesh->file = reader_string(reader, node, "file_name");
    mesh->reference =
        xml_attribute(node, "reference") ? reader_string(reader, node, "reference") : NULL;
    XML_EACH (child, node, "param") {
        int id = -1;
        if (!xml_int(child, "id", 0, INT_MAX, &id, err))
            return false;
        const Param *param = definition_param(definition, id);
        if (!param)
            continue;
        *ARENA_APPEND(reader->arena, mesh->morphs.items, mesh->morphs.count) = param;
        if (!read_volume_morphs(reader, child, definition->params[param->index], err))
            return false;
    }
    return xml_int(node, "lod", 0, INT_MAX, &mesh->lod, err);
}

/* The root stands where the pelvis does. Points on the screen are no part of the body. */
static bool read_attachment_point(Reader *reader, const XmlNode *node, Error *err)
{
    Skeleton *skeleton = reader->skeleton;
    const char *parent = reader_string(reader, node, "joint");
    Joint point = {
        .name = reader_string(reader, node, "name"),
        .aliases = "",
        .kind = JOINT_ATTACHMENT,
        .parent = skeleton_find(skeleton, strcmp(parent, "mRoot") == 0 ? "mPelvis" : parent),
        .scale = {1, 1, 1},
    };
    if (!xml_int(node, "id", 0, INT_MAX, &point.point, err))
        return false;
    if (!xml_vector(node, "position", point.position, err))
        return false;
    if (!xml_vector(node, "rotation", point.rotation, err))
        return false;
    if (point.parent != JOINT_NONE && skeleton->count < SKELETON_JOINT_LIMIT)
        *ARENA_APPEND(reader->arena, skeleton->joints, skeleton->count) = point;
    return true;
}

bool reader_body(Reader *reader, const XmlNode *root, Error *err)
{
    XML_EACH (node, root, "mesh") {
        if (!read_mesh(reader, node, err))
            return false;
    }
    XML_EACH (skeleton, root, "skeleton") {
        XML_EACH (node, skeleton, "attachment_point") {
            if (!read_attachment_point(reader, node, err))
                return false;
        }
    }
    return true;
}
