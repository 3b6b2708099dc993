#include "body/gltf/export.h"

#include "body/gltf/gltf.h"
#include "body/scene/arm_spread.h"
#include "body/scene/bounds.h"
#include "body/scene/scene_build.h"
#include "body/scene/scene_textures.h"
#include "core/format/json.h"

enum { FIRST_JOINT_NODE = 1 };

static void add_channels(Gltf *gltf, const Performance *performance, size_t joint)
{
    const Animation *longest = pose_longest(performance);
    if (!longest)
        return;
    float duration = longest->duration;
    size_t steps = animation_steps(longest);
    Curve curve = {memory_new(steps + 1, sizeof(Key)), steps + 1};
    for (int is_rotation = 0; is_rotation < 2; is_rotation++) {
        if (!(is_rotation ? performance->rotations : performance->positions)[joint].animation)
            continue;
        for (size_t i = 0; i <= steps; i++) {
            float time = i < steps ? duration * (float)i / (float)steps : duration;
            Placement local = pose_local(performance, joint, time);
            curve.keys[i] = is_rotation ? (Key){time, .rotation = local.rotation}
                                        : (Key){time, .position = local.position};
        }
        gltf_add_channel(gltf, FIRST_JOINT_NODE + (int)joint, is_rotation, &curve);
    }
    free(curve.keys);
}

/*
 * glTF inherits scale and the avatar's skeleton does not, so nodes carry none: the shape's scales
 * are in the vertices, and in the distances between joints.
 */
static void export_scene(Buffer *out, const Scene *scene, const Performance *performance,
                         float time, bool animate)
{
    const Skeleton *skeleton = scene->skeleton;
    Gltf *gltf = gltf_new();
    int root = gltf_add_node(gltf, "avatar", GLTF_NONE, (Placement){.rotation = QUAT_IDENTITY});
    for (size_t i = 0; i < skeleton->count; i++) {
        size_t parent = skeleton->joints[i].parent;
        gltf_add_node(gltf, skeleton->joints[i].name,
                      parent == JOINT_NONE ? root : FIRST_JOINT_NODE + (int)parent,
                      pose_local(performance, i, time));
        if (animate)
            add_channels(gltf, performance, i);
    }
    if (skeleton->count > 0)
        gltf_add_skin(gltf, FIRST_JOINT_NODE, scene->joints, skeleton->count);
    for (size_t i = 0; i < scene->count; i++)
        gltf_add_surface(gltf, &scene->surfaces[i]);
    gltf_finish(gltf, out);
}

/* What the surfaces add to the file beside their vertices, or more. */
static size_t material_bytes(Arena *arena, const Scene *scene)
{
    const SurfaceTexture **seen = NULL;
    size_t seen_count = 0;
    size_t bytes = 0;
    for (const Surface *surface = scene->surfaces; surface != END_OF(scene->surfaces, scene->count);
         surface++) {
        for (int i = 0; i <= DETAIL_COUNT; i++) {
            const SurfaceTexture *texture =
                i < DETAIL_COUNT ? surface->details[i] : surface->texture;
            if (!texture)
                continue;
            if (i < DETAIL_COUNT)
                bytes += surface->geometry.vertex_count * (sizeof(Uv) + sizeof(Quat));
            size_t place = 0;
            while (place < seen_count && seen[place] != texture)
                place++;
            if (place < seen_count)
                continue;
            *ARENA_APPEND(arena, seen, seen_count) = texture;
            bytes += image_area(texture->image->shape) * IMAGE_RGBA;
        }
    }
    return bytes;
}

static size_t animation_bytes(const Performance *performance)
{
    const Animation *longest = pose_longest(performance);
    size_t channels = 0;
    for (size_t i = 0; i < performance->skeleton->count; i++)
        channels += (performance->rotations[i].animation != NULL) +
                    (size_t)(performance->positions[i].animation != NULL);
    return longest ? channels * (animation_steps(longest) + 1) * sizeof(Key) : 0;
}

/* Builds the scene with its textures, and charges for writing it and `more` bytes. */
static bool prepare(Arena *arena, SceneParts parts, const Placement *joints, size_t more,
                    Scene *scene, Error *err)
{
    /* A growing buffer can be twice its content, and that is copied once. */
    enum { COPIES = 3, LARGEST_TEXTURE = 1024, JSON_FOR_A_SURFACE = 16 << 10 };
    if (!scene_build(arena, parts, joints, scene, err))
        return false;
    if (!scene_textures_decode(arena, parts, scene, (TextureNeed){INFINITY, LARGEST_TEXTURE}, err))
        return false;
    SceneSize size = scene_measure(scene);
    size_t file = size.vertices * sizeof(Vertex) + size.triangles * sizeof(uint16_t[3]) +
                  material_bytes(arena, scene) + more;
    return arena_charge(arena, COPIES * file + scene->count * JSON_FOR_A_SURFACE, err);
}

/* Returns how far everything has been raised. */
static float stand_on_ground(Arena *arena, SceneParts parts, Scene *scene, Placement *joints)
{
    Box box = bounds_of(scene, REGION_OF_ALL);
    if (box_is_empty(box)) {
        scene_warn_of_emptiness(parts);
        return 0;
    }
    float ground = fmaxf(box.low.z, bounds_ground(arena, scene, parts.figure));
    for (size_t i = 0; i < scene->skeleton->count; i++)
        joints[i].position.z -= ground;
    for (size_t n = 0; n < scene->count; n++) {
        const Geometry *geometry = &scene->surfaces[n].geometry;
        for (size_t i = 0; i < geometry->vertex_count; i++)
            geometry->vertices[i].position.z -= ground;
    }
    return -ground;
}

/* It is skinned in a T, and its nodes take the pose. */
bool export_avatar(Buffer *out, Arena *arena, SceneParts parts, float time, bool animate,
                   Error *err)
{
    Performance performance = *parts.performance;
    Performance standing = {performance.skeleton, performance.proportions,
                            .lift = performance.lift};
    pose_cast(arena, &standing);
    Placement *joints = pose_world(arena, &standing, time);
    Scene scene;
    if (!prepare(arena, parts, joints, animate ? animation_bytes(&performance) : 0, &scene, err))
        return false;
    performance.lift += stand_on_ground(arena, parts, &scene, joints);
    if (performance.stance.kind == STANCE_NATURAL) {
        for (Side side = 0; side < SIDE_COUNT; side++)
            performance.stance.extra_spread[side] = arm_spread_needed(arena, &scene, side);
        pose_cast(arena, &performance);
    }
    export_scene(out, &scene, &performance, time, animate);
    return true;
}

bool export_object(Buffer *out, Arena *arena, SceneParts parts, Error *err)
{
    Scene scene;
    if (!prepare(arena, parts, NULL, 0, &scene, err))
        return false;
    if (scene.count == 0)
        scene_warn_of_emptiness(parts);
    Gltf *gltf = gltf_new();
    for (size_t i = 0; i < scene.count; i++)
        gltf_add_surface(gltf, &scene.surfaces[i]);
    gltf_finish(gltf, out);
    return true;
}

void export_meshes(Buffer *out, const Geometry *meshes, size_t count, const Affine *form)
{
    Arena *arena = arena_new();
    Gltf *gltf = gltf_new();
    for (size_t i = 0; i < count; i++) {
        Surface surface = {arena_printf(arena, "face %zu", i), geometry_copy(arena, &meshes[i])};
        surface.material = material_plain((Uuid){0});
        geometry_move(&surface.geometry, form);
        if (surface.geometry.triangle_count > 0)
            gltf_add_surface(gltf, &surface);
    }
    gltf_finish(gltf, out);
    arena_free(arena);
}

void export_animation(Buffer *out, const Animation *animation, const Character *character)
{
    Arena *arena = arena_new();
    const Proportions *proportions =
        proportions_of(arena, avatar_from_vector(arena, character, (Bytes){0}), NULL, 0);
    Performance standing = {&character->skeleton, proportions};
    Performance playing = {&character->skeleton, proportions, .animations = &animation,
                           .animation_count = 1};
    pose_cast(arena, &standing);
    pose_cast(arena, &playing);
    export_scene(out, &(Scene){&character->skeleton, pose_world(arena, &standing, 0)}, &playing, 0,
                 true);
    arena_free(arena);
}

static Curve in_avatar_space(Arena *arena, const ClipCurve *source)
{
    Curve curve = {arena_alloc(arena, source->curve.count, sizeof(Key)), source->curve.count};
    for (size_t i = 0; i < curve.count; i++) {
        Key key = source->curve.keys[i];
        curve.keys[i] = source->channel == CLIP_ROTATION
                            ? (Key){key.time, .rotation = quat_from_y_up(key.rotation)}
                            : (Key){key.time, .position = vec_from_y_up(key.position)};
    }
    return curve;
}

static json_t *describe_morph(const Curve *curve)
{
    json_t *keys = json_array();
    for (size_t i = 0; i < curve->count; i++)
        json_array_append_new(keys, json_pack("[oo]", json_float(curve->keys[i].time),
                                              json_float(curve->keys[i].position.x)));
    return keys;
}

void export_clip(Buffer *out, const Clip *clip)
{
    Arena *arena = arena_new();
    Gltf *gltf = gltf_new();
    json_t *morphs = json_object();
    int *nodes =
        arena_alloc(arena, clip->curve_count, sizeof *nodes); /* 0 for none: that is the root */
    int root = gltf_add_node(gltf, clip->name, GLTF_NONE, (Placement){.rotation = QUAT_IDENTITY});
    for (size_t i = 0; i < clip->curve_count; i++) {
        const ClipCurve *source = &clip->curves[i];
        const char *name = arena_printf(arena, "%08X", (unsigned)source->target);
        if (source->channel == CLIP_MORPH)
            json_object_set_new(morphs, name, describe_morph(&source->curve));
        if (source->channel == CLIP_MORPH ||
            clip_find(clip, source->target, source->channel) != &source->curve)
            continue;
        for (size_t n = 0; n < i && !nodes[i]; n++)
            nodes[i] = clip->curves[n].target == source->target ? nodes[n] : 0;
        if (!nodes[i])
            nodes[i] = gltf_add_node(gltf, name, root, (Placement){.rotation = QUAT_IDENTITY});
        Curve curve = in_avatar_space(arena, source);
        gltf_add_channel(gltf, nodes[i], source->channel == CLIP_ROTATION, &curve);
    }
    gltf_set_extras(gltf, json_pack("{so}", "morph_curves", morphs));
    gltf_finish(gltf, out);
    arena_free(arena);
}
