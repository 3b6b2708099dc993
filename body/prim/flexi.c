#include "body/prim/flexi.h"

#include "core/base/macros.h"

enum { MOST_LINKS = 8, STEPS_A_SECOND = 30, STEPS_TO_REST = 90 };

typedef struct {
    Vec3 position, direction, movement;
} Node;

/* A chain in the part's own frame, whose first node is fixed. */
typedef struct {
    Node nodes[MOST_LINKS + 1];
    int links;
    float link_length;
    Vec3 push; /* by gravity and the force, in one step */
    float stiffness, momentum, sharpest_bend;
} Spine;

static Vec3 limit_bend(Vec3 before, Vec3 wanted, float sharpest)
{
    if (vec_dot(before, wanted) >= cosf(sharpest))
        return wanted;
    return quat_rotate(quat_about(vec_unit(vec_cross(before, wanted)), sharpest), before);
}

static void move_node(Spine *spine, int index)
{
    Node *node = &spine->nodes[index];
    const Node *parent = node - 1;
    Vec3 position = vec_add(node->position, spine->push);
    Vec3 straight = vec_scale(spine->nodes[MAX(index - 2, 0)].direction, spine->link_length);
    Vec3 strain = vec_sub(straight, vec_sub(position, parent->position));
    position = vec_add(position, vec_scale(strain, spine->stiffness));
    position = vec_add(position, vec_scale(node->movement, spine->momentum));

    Vec3 wanted = vec_unit(vec_sub(position, parent->position));
    node->direction = limit_bend(parent->direction, wanted, spine->sharpest_bend);
    position = vec_add(parent->position, vec_scale(node->direction, spine->link_length));
    node->movement = vec_sub(position, node->position);
    node->position = position;
}

static Spine spine_at_rest(const Flexi *flexi, float length, Quat rotation)
{
    int links = 1 << flexi->softness;
    float link_length = length / (float)links;
    Vec3 pull =
        quat_rotate(quat_inverse(rotation), vec_sub(flexi->force, (Vec3){0, 0, flexi->gravity}));
    Spine spine = {
        .links = links,
        .link_length = link_length,
        .push = vec_scale(pull, link_length / STEPS_A_SECOND),
        .stiffness = 0.1F * flexi->tension * (1 - 0.85F),
        .momentum = powf(10, -(2 * flexi->drag + 1) / STEPS_A_SECOND),
        .sharpest_bend = atanf(2 * link_length),
    };
    for (int i = 0; i <= links; i++)
        spine.nodes[i] = (Node){{0, 0, link_length * (float)i - length / 2}, {0, 0, 1}};
    for (int step = 0; step < STEPS_TO_REST; step++)
        for (int i = 1; i <= links; i++)
            move_node(&spine, i);
    return spine;
}

/* However few links there are, there are enough rows for a twist to show. */
void flexi_make_path(Path *path, const PrimShape *shape, const Flexi *flexi, Vec3 scale,
                     Quat rotation)
{
    Spine spine = spine_at_rest(flexi, scale.z, rotation);
    Quat bends[MOST_LINKS + 1] = {QUAT_IDENTITY};
    for (int i = 1; i <= spine.links; i++) {
        Quat bend = quat_between(spine.nodes[i - 1].direction, spine.nodes[i].direction);
        bends[i] = quat_times(bend, bends[i - 1]);
    }
    path->count = 0;
    path->is_open = true;
    for (int row = 0; row <= MOST_LINKS; row++) {
        float t = (float)row / MOST_LINKS;
        int link = MIN(row * spine.links / MOST_LINKS, spine.links - 1);
        float along = t * (float)spine.links - (float)link;
        Vec3 position = vec_mix(spine.nodes[link].position, spine.nodes[link + 1].position, along);
        Affine place =
            affine_of(position, quat_mix(bends[link], bends[link + 1], along), (Vec3){1, 1, 1});
        Affine size = affine_of((Vec3){0}, QUAT_IDENTITY, scale);
        Affine frame = affine_times(place, affine_times(size, path_line_frame(shape, t)));
        path->rows[path->count++] = (PathRow){frame, t};
    }
}
