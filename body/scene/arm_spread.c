#include "body/scene/arm_spread.h"

#include "body/scene/bounds.h"

/* These are in lengths of the arm, from the shoulder to the wrist. */
#define REACH 1.5F
#define FIRST_CLEAR 0.62F /* above this, an arm rests on the ribs */
#define THICKEST 0.4F     /* what is thicker is held, and may touch */
#define GAP 0.04F
#define BEHIND 0.1F /* the arm hangs between this far behind the shoulder */
#define AHEAD 0.3F  /* and this far ahead of it */

enum { STEPS = 24, WIDEST_DEGREES = 38 };

/* Of the points along edges that are measured. This bounds the time for any outfit. */
enum { MOST_POINTS = 1 << 23 };

/* Points are measured from the shoulder in lengths of the arm, and Y runs outwards. */
typedef struct {
    Vec3 shoulder, scale;
    Vec3 along, inwards;
    const bool *own_joints, *other_joints; /* of this arm; of the other arm and the head */
    float thickness[STEPS];                /* of the arm's inner side, down its length */
    float width[STEPS];                    /* of the body, downwards */
    size_t point_count;
} Survey;

static Vec3 from_shoulder(const Survey *survey, Vec3 position)
{
    return vec_times(vec_sub(position, survey->shoulder), survey->scale);
}

/* Returns STEPS for what is out of reach. */
static int step_at(float distance)
{
    return distance >= 0 && distance < REACH ? MIN((int)(distance / REACH * STEPS), STEPS) : STEPS;
}

static void measure_arm(Survey *survey, Vec3 point)
{
    int step = step_at(vec_dot(point, survey->along));
    float thickness = MIN(vec_dot(point, survey->inwards), THICKEST);
    if (step < STEPS)
        survey->thickness[step] = MAX(survey->thickness[step], thickness);
}

static void measure_body(Survey *survey, Vec3 point)
{
    int step = step_at(-point.z);
    if (step < STEPS)
        survey->width[step] = MAX(survey->width[step], point.y);
}

static void measure_edge(Survey *survey, Vec3 from, Vec3 to, bool is_arm)
{
    Vec3 edge = vec_sub(to, from);
    float length = fabsf(edge.y) + fabsf(edge.z);
    int count = 1 + (int)(MIN(length, 2 * REACH) / REACH * STEPS);
    survey->point_count += (size_t)count;
    for (int i = 0; i < count; i++) {
        Vec3 point = vec_mix(from, to, (float)i / (float)count);
        if (is_arm)
            measure_arm(survey, point);
        else
            measure_body(survey, point);
    }
}

static void measure_surface(Survey *survey, const Surface *surface)
{
    const Geometry *geometry = &surface->geometry;
    for (size_t i = 0; i < geometry->triangle_count && survey->point_count < MOST_POINTS; i++) {
        const Vertex *first = &geometry->vertices[geometry->triangles[i][0]];
        if (bounds_carried_share(first, survey->other_joints) > 0.5F)
            continue;
        Vec3 corners[3];
        Box box = BOX_EMPTY;
        for (int corner = 0; corner < 3; corner++) {
            Vec3 position = geometry->vertices[geometry->triangles[i][corner]].position;
            corners[corner] = from_shoulder(survey, position);
            box_include(&box, corners[corner]);
        }
        bool is_arm = bounds_carried_share(first, survey->own_joints) > 0.5F;
        bool is_in_the_way = box.high.x > -BEHIND && box.low.x < AHEAD && box.high.y > -THICKEST &&
                             box.high.z > -REACH;
        for (int corner = 0; (is_arm || is_in_the_way) && corner < 3; corner++)
            measure_edge(survey, corners[corner], corners[(corner + 1) % 3], is_arm);
    }
}

static bool is_clear_at(const Survey *survey, float degrees)
{
    float sine = sinf(RADIANS(degrees));
    float cosine = cosf(RADIANS(degrees));
    for (int i = 0; i < STEPS; i++) {
        if (!isfinite(survey->width[i]))
            continue;
        float depth = ((float)i + 0.5F) * REACH / STEPS;
        float along = depth * cosine + survey->width[i] * sine;
        float distance = depth * sine - survey->width[i] * cosine;
        int step = step_at(along);
        if (along >= FIRST_CLEAR && step < STEPS && distance < survey->thickness[step] + GAP)
            return false;
    }
    return true;
}

static const bool *joints_of_arm(Arena *arena, const Skeleton *skeleton, Side side)
{
    bool *joints = arena_alloc(arena, skeleton->count, sizeof *joints);
    bounds_mark_joints(skeleton, stance_find_joint(skeleton, "mShoulder", side), joints);
    return joints;
}

static bool start_survey(Arena *arena, const Scene *scene, Side side, Survey *survey)
{
    const Skeleton *skeleton = scene->skeleton;
    size_t shoulder = stance_find_joint(skeleton, "mShoulder", side);
    size_t wrist = stance_find_joint(skeleton, "mWrist", side);
    if (shoulder == JOINT_NONE || wrist == JOINT_NONE)
        return false;
    Vec3 arm = vec_sub(scene->joints[wrist].position, scene->joints[shoulder].position);
    float per_metre = 1 / MAX(vec_length(arm), 0.01F);
    Vec3 scale = {per_metre, side == SIDE_LEFT ? per_metre : -per_metre, per_metre};
    Vec3 along = vec_unit(vec_times(arm, scale));

    bool *others = arena_alloc(arena, skeleton->count, sizeof *others);
    Side other = side == SIDE_LEFT ? SIDE_RIGHT : SIDE_LEFT;
    bounds_mark_joints(skeleton, stance_find_joint(skeleton, "mShoulder", other), others);
    bounds_mark_joints(skeleton, skeleton_find(skeleton, "mNeck"), others);
    *survey = (Survey){
        scene->joints[shoulder].position,     scale, along, vec_unit((Vec3){0, along.z, -along.y}),
        joints_of_arm(arena, skeleton, side), others};
    for (int i = 0; i < STEPS; i++)
        survey->thickness[i] = survey->width[i] = -INFINITY;
    return true;
}

float arm_spread_needed(Arena *arena, const Scene *scene, Side side)
{
    Survey survey;
    if (!start_survey(arena, scene, side, &survey))
        return 0;
    for (const Surface *surface = scene->surfaces; surface != END_OF(scene->surfaces, scene->count);
         surface++) {
        bool is_elsewhere = surface->joint != JOINT_NONE && survey.other_joints[surface->joint];
        if (!is_elsewhere && surface_solidity(surface) > 0.5F)
            measure_surface(&survey, surface);
    }
    int extra = 0;
    while (STANCE_LEAST_SPREAD + (float)extra < WIDEST_DEGREES &&
           !is_clear_at(&survey, STANCE_LEAST_SPREAD + (float)extra))
        extra++;
    return (float)extra;
}

/* Skinning is a weighted sum, so a vertex follows by the share of it that the arm carries. */
void arm_spread_apply(Arena *arena, Scene *scene, Side side, float degrees)
{
    if (degrees == 0)
        return;
    const bool *joints = joints_of_arm(arena, scene->skeleton, side);
    Vec3 pivot = scene->joints[stance_find_joint(scene->skeleton, "mShoulder", side)].position;
    Quat turn = quat_about((Vec3){1, 0, 0}, RADIANS(side == SIDE_LEFT ? degrees : -degrees));
    for (size_t n = 0; n < scene->count; n++) {
        const Surface *surface = &scene->surfaces[n];
        if (surface->joint != JOINT_NONE && !joints[surface->joint])
            continue;
        for (size_t i = 0; i < surface->geometry.vertex_count; i++) {
            Vertex *vertex = &surface->geometry.vertices[i];
            float share = bounds_carried_share(vertex, joints);
            if (share == 0)
                continue;
            Vec3 turned = vec_add(pivot, quat_rotate(turn, vec_sub(vertex->position, pivot)));
            vertex->position = vec_mix(vertex->position, turned, share);
            vertex->normal = vec_mix(vertex->normal, quat_rotate(turn, vertex->normal), share);
        }
    }
}
