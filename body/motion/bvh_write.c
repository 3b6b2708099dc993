#include <string.h>

#include "body/motion/bvh.h"

typedef struct {
    const char *name;
    size_t parent;
    Vec3 offset;
    const Track *track; /* may be NULL */
    bool wanted;        /* it or something below it moves */
} Node;

typedef struct {
    Buffer *out;
    Node *nodes; /* the root is the first */
    size_t count;
    const Node **written; /* in the file's order */
    size_t written_count;
} Writer;

static bool has_position(const Writer *writer, const Node *node)
{
    return node == writer->nodes || (node->track && node->track->positions.count > 0);
}

static void write_position(Buffer *out, const Node *node, Vec3 metres)
{
    Vec3 inches =
        vec_scale(bvh_is_bone(node->name) ? vec_to_y_up(metres) : metres, 1 / BVH_METRES_PER_INCH);
    buffer_printf(out, "%.5f %.5f %.5f ", (double)inches.x, (double)inches.y, (double)inches.z);
}

/* The angles of q = X Y Z. With Y at a right angle X and Z are one turn, which X takes. */
static void write_rotation(Buffer *out, const Node *node, Quat q)
{
    Affine m = affine_of((Vec3){0}, bvh_is_bone(node->name) ? quat_to_y_up(q) : q, (Vec3){1, 1, 1});
    float level = hypotf(m.x.x, m.y.x);
    double x = level > 1e-4F ? atan2f(-m.z.y, m.z.z) : atan2f(m.y.z, m.y.y);
    double y = atan2f(m.z.x, level);
    double z = level > 1e-4F ? atan2f(-m.y.x, m.x.x) : 0;
    buffer_printf(out, "%.4f %.4f %.4f ", x * 180 / M_PI, y * 180 / M_PI, z * 180 / M_PI);
}

static void write_node(Writer *writer, size_t index, int indent)
{
    Buffer *out = writer->out;
    const Node *node = writer->written[writer->written_count++] = &writer->nodes[index];
    buffer_printf(out, "%*s%s ", indent, "", index == 0 ? "ROOT" : "JOINT");
    for (const char *letter = *node->name ? node->name : "_"; *letter; letter++)
        buffer_add_u8(out, (uint8_t)*letter <= ' ' ? '_' : (uint8_t)*letter);
    buffer_printf(out, "\n%*s{\n%*sOFFSET ", indent, "", indent + 2, "");
    write_position(out, node, node->offset);
    buffer_printf(out, "\n%*sCHANNELS %s Xrotation Yrotation Zrotation\n", indent + 2, "",
                  has_position(writer, node) ? "6 Xposition Yposition Zposition" : "3");
    size_t before = writer->written_count;
    for (size_t i = index + 1; i < writer->count; i++)
        if (writer->nodes[i].parent == index && writer->nodes[i].wanted)
            write_node(writer, i, indent + 2);
    if (writer->written_count == before)
        buffer_printf(out, "%*sEnd Site\n%*s{\n%*sOFFSET 0 1 0\n%*s}\n", indent + 2, "", indent + 2,
                      "", indent + 4, "", indent + 2, "");
    buffer_printf(out, "%*s}\n", indent, "");
}

/* A time below 0 gives the reference frame. */
static void write_frame(const Writer *writer, float time)
{
    for (size_t i = 0; i < writer->written_count; i++) {
        const Node *node = writer->written[i];
        const Track *track = time >= 0 && node->track ? node->track : &(const Track){0};
        if (has_position(writer, node))
            write_position(writer->out, node,
                           track->positions.count ? animation_position_at(&track->positions, time)
                                                  : node->offset);
        write_rotation(writer->out, node,
                       track->rotations.count ? animation_rotation_at(&track->rotations, time)
                                              : QUAT_IDENTITY);
    }
    writer->out->data[writer->out->size - 1] = '\n';
}

static void list_nodes(Writer *writer, const Animation *animation, const Skeleton *skeleton)
{
    writer->nodes[0] = (Node){ANIMATION_PELVIS, JOINT_NONE};
    for (writer->count = 1; writer->count < skeleton->count; writer->count++) {
        const Joint *joint = &skeleton->joints[writer->count];
        writer->nodes[writer->count] = (Node){
            joint->name, joint->parent == JOINT_NONE ? 0 : joint->parent, vec_of(joint->position)};
    }
    for (size_t i = 0; i < animation->track_count; i++) {
        const Track *track = &animation->tracks[i];
        size_t index = strcmp(track->joint, ANIMATION_PELVIS) == 0
                           ? 0
                           : skeleton_resolve(skeleton, track->joint);
        if (index == JOINT_NONE)
            continue;
        writer->nodes[index].track = track;
        for (; index != JOINT_NONE; index = writer->nodes[index].parent)
            writer->nodes[index].wanted = true;
    }
}

void bvh_write(Buffer *out, const Animation *animation, const Skeleton *skeleton)
{
    size_t most = 1 + skeleton->count;
    Writer writer = {.out = out,
                     .nodes = memory_new(most, sizeof(Node)),
                     .written = memory_new(most, sizeof(Node *))};
    list_nodes(&writer, animation, skeleton);
    buffer_add_string(out, "HIERARCHY\n");
    write_node(&writer, 0, 0);

    size_t steps = animation_steps(animation);
    float step = fmaxf(animation->duration, 0.001F) / (float)steps;
    buffer_printf(out, "MOTION\nFrames: %zu\nFrame Time: %.8f\n", steps + 2, (double)step);
    write_frame(&writer, -1);
    for (size_t i = 0; i <= steps; i++)
        write_frame(&writer, (float)i * step);
    free(writer.written);
    free(writer.nodes);
}
