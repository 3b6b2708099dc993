#include "core/character/skeleton.h"

#include <string.h>

#include "core/format/xml.h"

static bool read_joint(Arena *arena, const XmlNode *node, Joint *joint, Error *err)
{
    if (!xml_require(node, "name", err))
        return false;
    joint->name = arena_string(arena, xml_attribute(node, "name"));
    const char *aliases = xml_attribute(node, "aliases");
    const char *support = xml_attribute(node, "support");
    joint->aliases = aliases ? arena_string(arena, aliases) : "";
    joint->extended = support && strcmp(support, "extended") == 0;
    if (!xml_vector(node, "pos", joint->position, err))
        return false;
    if (!xml_vector(node, "pos", joint->pivot, err))
        return false;
    if (!xml_vector(node, "pivot", joint->pivot, err))
        return false;
    if (!xml_vector(node, "rot", joint->rotation, err))
        return false;
    return xml_vector(node, "scale", joint->scale, err);
}

static bool read_children(Arena *arena, const XmlNode *node, size_t parent, Skeleton *skeleton,
                          Error *err)
{
    for (const XmlNode *child = node->children; child; child = child->next) {
        bool is_bone = strcmp(child->name, "bone") == 0;
        if (!is_bone && strcmp(child->name, "collision_volume") != 0)
            continue;
        if (skeleton->count == SKELETON_JOINT_LIMIT)
            return FAIL(err, ERROR_TOO_LARGE, "line %d: more than the limit of %d joints",
                        child->line, SKELETON_JOINT_LIMIT);
        Joint *joint = ARENA_APPEND(arena, skeleton->joints, skeleton->count);
        *joint = (Joint){
            .kind = is_bone ? JOINT_BONE : JOINT_VOLUME, .parent = parent, .scale = {1, 1, 1}};
        if (!read_joint(arena, child, joint, err))
            return false;
        if (!read_children(arena, child, skeleton->count - 1, skeleton, err))
            return false;
    }
    return true;
}

bool skeleton_parse(Arena *arena, Bytes file, Skeleton *skeleton, Error *err)
{
    *skeleton = (Skeleton){0};
    Arena *scratch = arena_new();
    const XmlNode *root = xml_parse(scratch, file, "linden_skeleton", err);
    bool ok = root && read_children(arena, root, JOINT_NONE, skeleton, err);
    arena_free(scratch);
    return ok;
}

size_t skeleton_find(const Skeleton *skeleton, const char *name)
{
    for (size_t i = 0; i < skeleton->count; i++)
        if (strcmp(skeleton->joints[i].name, name) == 0)
            return i;
    return JOINT_NONE;
}

size_t skeleton_find_point(const Skeleton *skeleton, int point)
{
    for (size_t i = 0; i < skeleton->count; i++)
        if (skeleton->joints[i].kind == JOINT_ATTACHMENT && skeleton->joints[i].point == point)
            return i;
    return JOINT_NONE;
}

static bool answers_to(const Joint *joint, const char *name)
{
    size_t same = 0;
    while (name[same] &&
           (name[same] == joint->name[same] || (name[same] == '_' && joint->name[same] == ' ')))
        same++;
    if (!name[same] && !joint->name[same])
        return true;
    for (const char *alias = joint->aliases; *alias; alias += strspn(alias, " ")) {
        size_t length = strcspn(alias, " ");
        if (length > 0 && strlen(name) == length && strncmp(alias, name, length) == 0)
            return true;
        alias += length;
    }
    return false;
}

size_t skeleton_resolve(const Skeleton *skeleton, const char *name)
{
    for (size_t i = 0; i < skeleton->count; i++)
        if (answers_to(&skeleton->joints[i], name))
            return i;
    return JOINT_NONE;
}
