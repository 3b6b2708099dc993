#include "body/mesh/base_body.h"

#include <string.h>

#include "core/base/file.h"

/* Viewers move normals by less than positions. */
#define NORMAL_SOFTENING 0.65F

static const struct Kind {
    const char *type, *name;
    Slot slot;
    bool two_sided;
    const char *rigid_on;
} kinds[] = {
    {"headMesh", "head", SLOT_HEAD},
    {"upperBodyMesh", "upper", SLOT_UPPER},
    {"lowerBodyMesh", "lower", SLOT_LOWER},
    {"eyeBallLeftMesh", "eye_left", SLOT_EYES, false, "mEyeLeft"},
    {"eyeBallRightMesh", "eye_right", SLOT_EYES, false, "mEyeRight"},
    {"skirtMesh", "skirt", SLOT_SKIRT, true},
    {"eyelashMesh", "eyelashes", SLOT_HEAD, true},
    {"hairMesh", "hair", SLOT_HAIR, true},
};

static const Llm *load_level(Arena *arena, const Character *character, const MeshSource *source,
                             const Llm *base, Error *err)
{
    const char *path =
        arena_printf(arena, "%s/%s", character->folder, file_base_name(source->file));
    Blob *file = file_read(path, err);
    if (!file) {
        if (err->code == ERROR_NOT_FOUND)
            error_set(err, ERROR_INCOMPLETE, "the character has no meshes: its folder lacks %s",
                      source->file);
        return NULL;
    }
    const Llm *mesh = llm_parse(arena, file->bytes, err);
    shared_release(file);
    if (mesh && mesh->faces_only)
        mesh = llm_reduce(arena, base ? base : &(Llm){0}, mesh, err);
    if (!mesh)
        error_prefix(err, "%s", path);
    return mesh;
}

static size_t base_ancestor(const Skeleton *skeleton, size_t joint)
{
    do
        joint = skeleton->joints[joint].parent;
    while (joint != JOINT_NONE && skeleton->joints[joint].extended);
    return joint;
}

static bool names_joint(const Llm *mesh, const char *name)
{
    for (size_t i = 0; i < mesh->joint_count; i++)
        if (strcmp(mesh->joints[i], name) == 0)
            return true;
    return false;
}

/* Each joint follows its ancestor, so that any weight blends a bone with its parent. */
static void expand_joints(const Skeleton *skeleton, BasePart *part)
{
    size_t count = 0;
    for (size_t joint = 0; joint < skeleton->count && count + 2 <= COUNT_OF(part->joints);
         joint++) {
        if (!names_joint(part->levels[0], skeleton->joints[joint].name))
            continue;
        size_t ancestor = base_ancestor(skeleton, joint);
        if (count == 0 || part->joints[count - 1] != ancestor)
            part->joints[count++] = ancestor == JOINT_NONE ? joint : ancestor;
        part->joints[count++] = joint;
    }
    for (size_t i = 0; i < COUNT_OF(part->joints); i++) {
        part->joints[i] = part->joints[i < count || count == 0 ? i : count - 1];
        for (size_t joint = part->joints[i]; joint != JOINT_NONE;
             joint = base_ancestor(skeleton, joint))
            part->bind_positions[i] =
                vec_add(part->bind_positions[i], vec_of(skeleton->joints[joint].pivot));
    }
}

/* A level that the character lacks is the one above it. */
static bool load_part(Arena *arena, const Character *character, const struct Kind *kind,
                      BasePart *part, Error *err)
{
    const Definition *definition = &character->definition;
    for (int lod = 0; lod < LOD_COUNT; lod++) {
        part->levels[lod] = part->levels[MAX(lod - 1, 0)];
        for (size_t i = 0; i < definition->mesh_count; i++) {
            const MeshSource *source = &definition->meshes[i];
            if (source->lod != lod || strcmp(source->type, kind->type) != 0)
                continue;
            if (!(part->levels[lod] = load_level(arena, character, source, part->levels[0], err)))
                return false;
            part->params = lod == 0 ? &source->morphs : part->params;
        }
    }
    if (part->levels[0] && !kind->rigid_on)
        expand_joints(&character->skeleton, part);
    for (size_t i = 0; kind->rigid_on && i < COUNT_OF(part->joints); i++)
        part->joints[i] = skeleton_find(&character->skeleton, kind->rigid_on);
    return true;
}

const BaseBody *base_body_load(Arena *arena, const Character *character, Error *err)
{
    BaseBody *body = ARENA_NEW(arena, BaseBody);
    *body = (BaseBody){character, arena_alloc(arena, COUNT_OF(kinds), sizeof(BasePart))};
    for (size_t i = 0; character->skeleton.count > 0 && i < COUNT_OF(kinds); i++) {
        BasePart *part = &body->parts[body->count];
        *part = (BasePart){kinds[i].name, kinds[i].slot, kinds[i].two_sided};
        if (!load_part(arena, character, &kinds[i], part, err))
            return NULL;
        body->count += part->levels[0] && part->joints[0] != JOINT_NONE;
    }
    if (body->count == 0)
        error_set(err, ERROR_INCOMPLETE, "the character has no meshes");
    return body->count > 0 ? body : NULL;
}

static const MorphMask *mask_of(const Definition *definition, const BasePart *part,
                                const Param *param)
{
    for (size_t i = 0; i < definition->morph_mask_count; i++)
        if (definition->morph_masks[i].slot == part->slot &&
            strcmp(definition->morph_masks[i].morph, param->name) == 0)
            return &definition->morph_masks[i];
    return NULL;
}

static float sample_mask(const Image *bake, const Vertex *vertex, bool invert)
{
    int last = bake->shape.width - 1;
    int x = (int)(fminf(fmaxf(vertex->u, 0), 1) * (float)last);
    int y = last - (int)(fminf(fmaxf(vertex->v, 0), 1) * (float)last);
    float value = (float)bake->planes[PLANE_MASK][y * bake->shape.width + x] / 255;
    return invert ? 1 - value : value;
}

Geometry base_body_morph(Arena *arena, const BaseBody *body, const BasePart *part, int lod,
                         const float *values, const Image *bake)
{
    const Llm *mesh = part->levels[lod];
    Geometry geometry = geometry_copy(arena, &mesh->geometry);
    for (size_t i = 0; i < part->params->count; i++) {
        const Param *param = part->params->items[i];
        const Morph *morph = values[param->index] != 0 ? llm_find_morph(mesh, param->name) : NULL;
        const MorphMask *mask = morph ? mask_of(&body->character->definition, part, param) : NULL;
        for (size_t n = 0; morph && n < morph->count; n++) {
            const MorphDelta *delta = &morph->deltas[n];
            if (delta->vertex >= geometry.vertex_count)
                continue;
            float weight = values[param->index];
            if (mask)
                weight *= sample_mask(bake, &mesh->geometry.vertices[mesh->twins[delta->vertex]],
                                      mask->invert);
            Vertex *vertex = &geometry.vertices[delta->vertex];
            vertex->position = vec_add(vertex->position, vec_scale(delta->position, weight));
            vertex->normal =
                vec_add(vertex->normal, vec_scale(delta->normal, weight * NORMAL_SOFTENING));
            vertex->u += delta->u * weight;
            vertex->v += delta->v * weight;
        }
    }
    return geometry;
}
