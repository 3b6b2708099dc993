#include <string.h>

#include "api/inspect/formats.h"
#include "body/motion/anim_file.h"
#include "body/motion/bvh.h"
#include "body/motion/retarget.h"
#include "core/base/cursor.h"
#include "core/format/json.h"

static json_t *describe_floats(const float *values, size_t count)
{
    json_t *list = json_array();
    for (size_t i = 0; i < count; i++)
        json_array_append_new(list, json_float(values[i]));
    return list;
}

/* Each key is its time and then its one, three or four values. */
static json_t *describe_keys(const Curve *curve, size_t width, size_t *allowance)
{
    if (curve->count > *allowance)
        return NULL;
    *allowance -= curve->count;
    json_t *keys = json_array();
    for (size_t i = 0; i < curve->count; i++) {
        const Key *key = &curve->keys[i];
        Vec3 v =
            width == 4 ? (Vec3){key->rotation.x, key->rotation.y, key->rotation.z} : key->position;
        json_array_append_new(keys, describe_floats((float[]){key->time, v.x, v.y, v.z,
                                                              width == 4 ? key->rotation.w : 0},
                                                    1 + width));
    }
    return keys;
}

static json_t *describe_name(Arena *arena, const void *name, size_t most)
{
    return json_text(arena_copy(arena, (Bytes){name, strnlen(name, most)}));
}

static json_t *describe_constraint(Arena *arena, const Constraint *constraint)
{
    return json_pack("{si ss so so so so so so}", "chain_length", constraint->chain_length, "type",
                     constraint->type ? "plane" : "point", "source",
                     describe_name(arena, constraint->source, sizeof constraint->source),
                     "source_offset", json_vector(constraint->source_offset), "target",
                     describe_name(arena, constraint->target, sizeof constraint->target),
                     "target_offset", json_vector(constraint->target_offset), "target_direction",
                     json_vector(constraint->target_direction), "ease",
                     describe_floats(constraint->ease, 4));
}

static json_t *add_animation(Arena *arena, json_t *report, const Animation *animation)
{
    size_t allowance = INSPECT_LISTED_KEY_LIMIT;
    json_t *joints = json_array();
    json_t *constraints = json_array();
    for (size_t i = 0; i < animation->track_count; i++) {
        const Track *track = &animation->tracks[i];
        json_t *rotations = describe_keys(&track->rotations, 4, &allowance);
        json_array_append_new(
            joints,
            json_pack("{so si so so so* so*}", "name", json_text(track->joint), "priority",
                      track->priority, "rotation_count", json_count(track->rotations.count),
                      "position_count", json_count(track->positions.count), "rotations", rotations,
                      "positions", describe_keys(&track->positions, 3, &allowance)));
    }
    for (size_t i = 0; i < animation->constraint_count; i++)
        json_array_append_new(constraints, describe_constraint(arena, &animation->constraints[i]));
    json_object_update_new(
        report,
        json_pack("{si so sb so so so so si so so so}", "priority", animation->priority, "duration",
                  json_float(animation->duration), "loop", animation->loop, "loop_in",
                  json_float(animation->loop_in), "loop_out", json_float(animation->loop_out),
                  "ease_in", json_float(animation->ease_in), "ease_out",
                  json_float(animation->ease_out), "hand_pose", (int)animation->hand_pose, "emote",
                  json_text(animation->emote), "constraints", constraints, "joints", joints));
    return report;
}

json_t *inspect_animation(Arena *arena, Bytes file, Error *err)
{
    const Animation *animation = anim_file_parse(arena, file, err);
    return animation ? add_animation(arena,
                                     json_pack("{ss ss}", "format", "animation", "version",
                                               animation->old_version ? "0.1" : "1.0"),
                                     animation)
                     : NULL;
}

json_t *inspect_bvh(Arena *arena, Bytes file, Error *err)
{
    Bvh bvh;
    if (!bvh_parse(arena, file, &bvh, err))
        return NULL;
    return add_animation(arena,
                         json_pack("{ss si so so}", "format", "bvh", "frames", bvh.frame_count,
                                   "frame_time", json_float(bvh.frame_time), "joints_in_file",
                                   json_count(bvh.joint_count)),
                         bvh.animation);
}

static json_t *describe_hash(uint32_t hash)
{
    return json_sprintf("%08X", (unsigned)hash);
}

/* What follows an event's name: first these hashes, and then what describe_event() adds. */
static const struct {
    const char *kind;
    const char *hashes[6];
} event_types[] = {
    [1] = {"attach_object", {"prop", "object", "slot", "blank"}},
    [2] = {"unparent", {"object"}},
    [3] = {"sound"},
    [4] = {"script"},
    [5] = {"effect", {"first_word", "second_word", "effect", "actor", "slot", "last_word"}},
    [6] = {"visibility"},
    [9] = {"destroy_prop", {"prop"}},
    [10] = {"stop_effect", {"effect", "blank"}},
};

static json_t *describe_event(Arena *arena, const ClipEvent *event)
{
    enum { ATTACH_OBJECT = 1, SOUND = 3, VISIBILITY = 6, MATRIX_SIZE = 16 };
    json_t *report = json_pack("{si ss so so ss}", "type", event->type, "kind",
                               event_types[event->type].kind, "id", json_count(event->id), "time",
                               json_float(event->time), "name", event->name);
    Cursor in = {.rest = event->details};
    for (size_t i = 0; i < COUNT_OF(event_types->hashes) && event_types[event->type].hashes[i]; i++)
        json_object_set_new(report, event_types[event->type].hashes[i],
                            describe_hash(cursor_le(&in, 4)));
    if (event->type == SOUND)
        json_object_set_new(report, "sound", describe_name(arena, in.rest.data, in.rest.size));
    float numbers[MATRIX_SIZE];
    for (size_t i = 0; i < MATRIX_SIZE; i++)
        numbers[i] = cursor_f32(&in);
    if (event->type == ATTACH_OBJECT)
        json_object_set_new(report, "matrix", describe_floats(numbers, MATRIX_SIZE));
    if (event->type == VISIBILITY)
        json_object_set_new(report, "visibility", json_float(numbers[0]));
    return report;
}

static json_t *describe_chains(const Clip *clip)
{
    json_t *chains = clip->has_chains ? json_array() : json_null();
    for (size_t n = 0; n < clip->chain_count; n++) {
        json_t *targets = json_array();
        for (size_t i = 0; i < clip->chains[n].count; i++) {
            const ClipTarget *target = &clip->chains[n].targets[i];
            json_array_append_new(targets,
                                  json_pack("{so ss ss}", "index", json_count(target->index),
                                            "actor", target->actor, "slot", target->slot));
        }
        json_array_append_new(chains, targets);
    }
    return chains;
}

static void add_curves(json_t *report, const Clip *clip, bool human)
{
    size_t allowance = INSPECT_LISTED_KEY_LIMIT;
    json_t *curves = json_array();
    json_t *unmapped = json_array();
    for (size_t i = 0; i < clip->curve_count; i++) {
        const ClipCurve *curve = &clip->curves[i];
        const char *bone = retarget_bone_name(curve->target);
        size_t width = curve->channel == CLIP_ROTATION   ? 4
                       : curve->channel == CLIP_POSITION ? 3
                                                         : 1;
        json_array_append_new(curves, json_pack("{so ss* so ss so so*}", "target",
                                                describe_hash(curve->target), "bone", bone, "type",
                                                json_sprintf("0x%x", curve->type), "channel",
                                                width == 4   ? "rotation"
                                                : width == 3 ? "position"
                                                             : "morph",
                                                "key_count", json_count(curve->key_count), "keys",
                                                describe_keys(&curve->curve, width, &allowance)));
        size_t first = 0;
        while (clip->curves[first].target != curve->target)
            first++;
        if (first == i && !(bone && human))
            json_array_append_new(unmapped, describe_hash(curve->target));
    }
    json_object_update_new(report, json_pack("{so so}", "unmapped", unmapped, "curves", curves));
}

json_t *inspect_clip(Arena *arena, Bytes file, Error *err)
{
    const Clip *clip = clip_parse(arena, file, err);
    if (!clip)
        return NULL;
    json_t *events = json_array();
    for (size_t i = 0; i < clip->event_count; i++)
        json_array_append_new(events, describe_event(arena, &clip->events[i]));
    bool human = retarget_is_human(clip);
    json_t *report = json_pack(
        "{ss ss so ss ss si so sb so so so}", "format", "clip", "name", clip->name, "instance",
        json_sprintf("%016llX", (unsigned long long)clip_instance(clip->name)), "source",
        clip->source, "actor", clip->actor, "frames", clip->frame_count, "frame_time",
        json_float(clip->frame_time), "human", human, "indexed_floats",
        json_count(clip->indexed_float_count), "ik_chains", describe_chains(clip), "events",
        events);
    add_curves(report, clip, human);
    return report;
}
