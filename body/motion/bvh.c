#include "body/motion/bvh.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "core/format/number.h"
#include "core/format/text.h"

#define LEAST_SHIFT 0.001F /* inches */
#define LEAST_TURN 0.001F
#define REACH 5.0F /* metres */

typedef struct {
    const char *name;
    bool has_position;
    int order[3]; /* the axes of its rotation channels */
    Track track;
} Node;

typedef struct {
    Arena *arena;
    char *rest, *words;
    int line, depth;
    bool starts_line; /* the last word was the first on its line */
    Node *nodes;
    size_t node_count;
    Error *err;
} Parser;

bool bvh_is_bone(const char *joint)
{
    return joint[0] == 'm' && isupper((uint8_t)joint[1]);
}

static const char *bone_named(Arena *arena, const char *name)
{
    static const char *const middle[][2] = {{"hip", "mPelvis"},  {"abdomen", "mTorso"},
                                            {"chest", "mChest"}, {"neck", "mNeck"},
                                            {"head", "mHead"},   {"figureHair", "mSkull"}};
    static const char *const sided[][2] = {
        {"Collar", "Collar"}, {"Shldr", "Shoulder"}, {"ForeArm", "Elbow"}, {"Hand", "Wrist"},
        {"Thigh", "Hip"},     {"Shin", "Knee"},      {"Foot", "Ankle"}};
    for (size_t i = 0; i < COUNT_OF(middle); i++)
        if (strcmp(name, middle[i][0]) == 0)
            return middle[i][1];
    for (size_t i = 0; (*name == 'l' || *name == 'r') && i < COUNT_OF(sided); i++)
        if (strcmp(name + 1, sided[i][0]) == 0)
            return arena_printf(arena, "m%s%s", sided[i][1], *name == 'l' ? "Left" : "Right");
    bool prefixed =
        strncmp(name, "avatar_", strlen("avatar_")) == 0 && bvh_is_bone(name + strlen("avatar_"));
    return prefixed ? name + strlen("avatar_") : name;
}

/* Returns "" at the end of the file. */
static const char *next_word(Parser *parser)
{
    parser->starts_line = false;
    for (;;) {
        const char *word = parser->words ? text_next_word(&parser->words) : NULL;
        if (word)
            return word;
        parser->words = text_next_line(&parser->rest);
        if (!parser->words)
            return "";
        parser->line++;
        parser->starts_line = true;
    }
}

static bool is(const char *word, const char *keyword)
{
    return strcmp(word, keyword) == 0;
}

static bool unexpected(Parser *parser, const char *expected, const char *word)
{
    return FAIL(parser->err, ERROR_INVALID,
                *word ? "expected %s, not \"%.40s\"" : "the file ends where %s should follow%s",
                expected, word);
}

/* Viewers read a line for each keyword, and ignore what else is on it. */
static bool expect(Parser *parser, const char *keyword)
{
    for (;;) {
        const char *word = next_word(parser);
        if (is(word, keyword))
            return true;
        if (parser->starts_line || !*word)
            return unexpected(parser, keyword, word);
    }
}

static bool read_numbers(Parser *parser, float *values, int count)
{
    for (int i = 0; i < count; i++) {
        const char *word = next_word(parser);
        if (!*word)
            return unexpected(parser, "a number", word);
        if (!number_parse_float(word, &values[i], parser->err))
            return false;
    }
    return true;
}

/* No viewer uses an offset, so its values are not even read. */
static bool read_opening(Parser *parser, const char *after_offset)
{
    if (!expect(parser, "{"))
        return false;
    if (!expect(parser, "OFFSET"))
        return false;
    for (;;) {
        const char *word = next_word(parser);
        if (is(word, after_offset))
            return true;
        if (!*word || is(word, "JOINT") || is(word, "MOTION") || is(word, "End") || is(word, "}"))
            return unexpected(parser, after_offset, word);
    }
}

static bool read_channels(Parser *parser, Node *node)
{
    static const char *const positions[] = {"Xposition", "Yposition", "Zposition"};
    const char *count = next_word(parser);
    node->has_position = is(count, "6");
    if (!node->has_position && !is(count, "3"))
        return unexpected(parser, "3 or 6 channels", count);
    for (int i = 0; node->has_position && i < 3; i++) {
        const char *word = next_word(parser);
        if (strcasecmp(word, positions[i]) != 0)
            return unexpected(parser, positions[i], word);
    }
    for (int i = 0; i < 3; i++) {
        const char *word = next_word(parser);
        int axis = toupper((uint8_t)*word) - 'X';
        if (axis < 0 || axis > 2 || strcasecmp(word + 1, "rotation") != 0)
            return unexpected(parser, "Xrotation, Yrotation or Zrotation", word);
        node->order[i] = axis;
    }
    return true;
}

static bool read_joint(Parser *parser)
{
    if (parser->depth++ == BVH_DEPTH_LIMIT || parser->node_count == BVH_JOINT_LIMIT)
        return FAIL(parser->err, ERROR_TOO_LARGE, "more than the limit of %d joints, or %d deep",
                    BVH_JOINT_LIMIT, BVH_DEPTH_LIMIT);
    Node *node = ARENA_APPEND(parser->arena, parser->nodes, parser->node_count);
    node->name = bone_named(parser->arena, next_word(parser));
    if (parser->node_count == 1 && !is(node->name, ANIMATION_PELVIS))
        return unexpected(parser, "hip or mPelvis as the root", node->name);
    if (!read_opening(parser, "CHANNELS"))
        return false;
    return read_channels(parser, node);
}

/* Joints are known by their names, so braces that do not match do no harm. Stops after MOTION. */
static bool read_hierarchy(Parser *parser)
{
    if (!expect(parser, "HIERARCHY"))
        return false;
    if (!expect(parser, "ROOT"))
        return false;
    for (const char *word = "ROOT"; !is(word, "MOTION"); word = next_word(parser)) {
        if (is(word, "JOINT") || is(word, "ROOT"))
            read_joint(parser);
        else if (is(word, "End"))
            read_opening(parser, "}");
        else if (*word == '}')
            parser->depth = MAX(parser->depth - 1, 0);
        else if (!*word || (parser->starts_line && *word != '{'))
            unexpected(parser, "JOINT, End Site, } or MOTION", word);
        if (parser->err->code)
            return false;
    }
    return true;
}

/* The number may follow the label's colon without a space. Returns NULL after an error. */
static const char *read_labelled(Parser *parser, const char *label)
{
    const char *word = next_word(parser);
    while (*word && !parser->starts_line && strncmp(word, label, strlen(label)) != 0)
        word = next_word(parser);
    if (strncmp(word, label, strlen(label)) != 0) {
        unexpected(parser, label, word);
        return NULL;
    }
    return word[strlen(label)] ? word + strlen(label) : next_word(parser);
}

static int next_line_with_words(const Parser *parser)
{
    int line = parser->line + 1;
    for (const char *next = parser->rest; *next && strchr(" \t\n", *next); next++)
        line += *next == '\n';
    return line;
}

/* Still in the file's own axes and units, one key for each frame. */
static bool read_frame(Parser *parser)
{
    static const Vec3 axes[] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
    int first_line = next_line_with_words(parser);
    for (Node *node = parser->nodes; node != END_OF(parser->nodes, parser->node_count); node++) {
        float shift[3] = {0};
        float angles[3];
        if (!read_numbers(parser, shift, node->has_position ? 3 : 0))
            return false;
        if (!read_numbers(parser, angles, 3))
            return false;
        Quat rotation = QUAT_IDENTITY;
        for (int i = 0; i < 3; i++)
            rotation = quat_times(rotation, quat_about(axes[node->order[i]], RADIANS(angles[i])));
        Track *track = &node->track;
        ARENA_APPEND(parser->arena, track->rotations.keys, track->rotations.count)->rotation =
            rotation;
        if (node->has_position)
            ARENA_APPEND(parser->arena, track->positions.keys, track->positions.count)->position =
                vec_of(shift);
    }
    /* Spare numbers are ignored. But a frame that ran on into another line must end with it. */
    if (parser->line > first_line && text_next_word(&parser->words))
        return FAIL(parser->err, ERROR_INVALID,
                    "a frame has fewer numbers than there are channels");
    parser->words = NULL;
    return true;
}

static bool read_timing(Parser *parser, Bvh *bvh)
{
    const char *frames = read_labelled(parser, "Frames:");
    if (!frames)
        return false;
    if (!number_parse_int(frames, 1, INT32_MAX, &bvh->frame_count, parser->err))
        return false;
    if (!expect(parser, "Frame"))
        return false;
    const char *seconds = read_labelled(parser, "Time:");
    if (!seconds)
        return false;
    parser->words = NULL;
    return number_parse_float(seconds, &bvh->frame_time, parser->err);
}

static bool read_motion(Parser *parser, Bvh *bvh)
{
    Error *err = parser->err;
    if (!read_timing(parser, bvh))
        return false;
    if (bvh->frame_time <= 0)
        return FAIL(err, ERROR_INVALID, "Frame Time must be above 0");
    if ((size_t)bvh->frame_count * parser->node_count > BVH_KEY_LIMIT ||
        (float)bvh->frame_count * bvh->frame_time > BVH_SECONDS_LIMIT)
        return FAIL(err, ERROR_TOO_LARGE,
                    "more than the limit of %d frames times joints, or %d seconds", BVH_KEY_LIMIT,
                    BVH_SECONDS_LIMIT);
    size_t keys = (size_t)bvh->frame_count * parser->node_count;
    if (!arena_charge(parser->arena, keys * ANIMATION_APPENDED_KEY_COST, err))
        return false;
    for (int frame = 0; frame < bvh->frame_count; frame++)
        if (!read_frame(parser))
            return FAIL_IN(err, "frame %d of %d", frame + 1, bvh->frame_count);
    return true;
}

static float moved_by(Quat a, Quat b, Vec3 axis)
{
    return vec_length(vec_sub(quat_rotate(a, axis), quat_rotate(b, axis)));
}

static bool ever_moves(const Track *track)
{
    const Key *turns = track->rotations.keys;
    const Key *shifts = track->positions.keys;
    for (size_t i = 1; i < track->rotations.count; i++)
        if (moved_by(turns[0].rotation, turns[i].rotation, (Vec3){1, 0, 0}) +
                    moved_by(turns[0].rotation, turns[i].rotation, (Vec3){0, 1, 0}) >
                LEAST_TURN ||
            (shifts && vec_length(vec_sub(shifts[i].position, shifts[0].position)) > LEAST_SHIFT))
            return true;
    return track->rotations.count == 1;
}

static float in_reach(float inches)
{
    return fminf(fmaxf(inches * BVH_METRES_PER_INCH, -REACH), REACH);
}

/* The first frame is only a reference, and only the pelvis is measured from it. */
static Track import(Node *node, bool is_pelvis, float frame_time)
{
    Track track = node->track;
    Quat undo = is_pelvis ? quat_inverse(track.rotations.keys->rotation) : QUAT_IDENTITY;
    Vec3 origin = is_pelvis && node->has_position ? track.positions.keys->position : (Vec3){0};
    size_t skipped = track.rotations.count > 1;
    track.joint = node->name;
    track.priority = ANIMATION_BASE_PRIORITY;
    track.rotations = (Curve){track.rotations.keys + skipped, track.rotations.count - skipped};
    if (node->has_position)
        track.positions = (Curve){track.positions.keys + skipped, track.rotations.count};

    for (size_t i = 0; i < track.rotations.count; i++) {
        Quat q = quat_times(undo, track.rotations.keys[i].rotation);
        track.rotations.keys[i] = (Key){
            (float)i * frame_time, .rotation = bvh_is_bone(node->name) ? quat_from_y_up(q) : q};
    }
    for (size_t i = 0; i < track.positions.count; i++) {
        Vec3 p = quat_rotate(undo, vec_sub(track.positions.keys[i].position, origin));
        p = (Vec3){in_reach(p.x), in_reach(p.y), in_reach(p.z)};
        track.positions.keys[i] = (Key){(float)i * frame_time,
                                        .position = bvh_is_bone(node->name) ? vec_from_y_up(p) : p};
    }
    return track;
}

bool bvh_parse(Arena *arena, Bytes file, Bvh *bvh, Error *err)
{
    if (file.size > BVH_SIZE_LIMIT)
        return FAIL(err, ERROR_TOO_LARGE, "larger than the limit of %zu MiB for BVH",
                    BVH_SIZE_LIMIT / MIB);
    if (!arena_charge(arena, 2 * file.size, err))
        return false;
    Parser parser = {.arena = arena, .rest = text_decode_loosely(arena, file, false), .err = err};
    if (!read_hierarchy(&parser))
        return FAIL_IN(err, "line %d", parser.line);
    if (!read_motion(&parser, bvh))
        return FAIL_IN(err, "line %d", parser.line);

    Animation *animation = bvh->animation =
        animation_new(arena, (float)MAX(bvh->frame_count - 2, 1) * bvh->frame_time);
    bvh->joint_count = parser.node_count;
    for (size_t i = 0; i < parser.node_count; i++)
        if (ever_moves(&parser.nodes[i].track))
            *ARENA_APPEND(arena, animation->tracks, animation->track_count) =
                import(&parser.nodes[i], i == 0, bvh->frame_time);
    return true;
}
