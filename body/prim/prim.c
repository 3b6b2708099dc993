#include "body/prim/prim.h"

#include "body/prim/profile.h"
#include "body/prim/sheet.h"

/* Rounding can put a point that is on a line this far to either side of it. */
#define ON_THE_LINE 1e-4F

typedef struct {
    Arena *arena;
    const PrimShape *shape;
    Profile profile;
    const Path *path;
    PrimFaces made;
} Sweep;

static const ProfilePoint centre = {0};

static Vec3 place(const PathRow *row, const ProfilePoint *point)
{
    const Affine *frame = &row->frame;
    return vec_add(frame->origin,
                   vec_add(vec_scale(frame->x, point->x), vec_scale(frame->y, point->y)));
}

/* The points' `s` is their U. */
static void add_side(Sweep *sweep, const ProfilePoint *points, size_t count, bool faceted)
{
    const Path *path = sweep->path;
    Sheet sheet = sheet_new(sweep->arena, count, path->count);
    Vertex *vertex = sheet.vertices;
    for (const PathRow *row = path->rows; row != END_OF(path->rows, path->count); row++)
        for (const ProfilePoint *point = points; point != END_OF(points, count); point++)
            *vertex++ = (Vertex){place(row, point), .u = point->s, .v = row->t};
    sweep->made.faces[sweep->made.count++] = sheet_finish(sweep->arena, sheet, faceted);
}

static void add_flat_side(Sweep *sweep, int side)
{
    const Profile *profile = &sweep->profile;
    ProfilePoint points[PROFILE_MOST_POINTS] = {0};
    size_t count = 0;
    for (size_t i = 0; i < profile->outline_count; i++) {
        ProfilePoint point = profile->points[i];
        bool ends_the_side = i > 0 && profile->points[i - 1].side == side;
        if (point.side != side && !ends_the_side)
            continue;
        point.s = point.s * (float)profile->sides - (float)side;
        points[count++] = point;
    }
    add_side(sweep, points, count, false);
}

static bool is_round(OutlineKind kind)
{
    return kind == OUTLINE_CIRCLE || kind == OUTLINE_HALF_CIRCLE;
}

static void add_outer_sides(Sweep *sweep)
{
    const Profile *profile = &sweep->profile;
    if (is_round(sweep->shape->outline)) {
        add_side(sweep, profile->points, profile->outline_count, false);
        return;
    }
    PrimSpan cut = sweep->shape->profile_cut;
    float sides = (float)profile->sides;
    for (int side = (int)(cut.begin * sides); side < (int)(cut.end * sides + 0.999F); side++)
        add_flat_side(sweep, side);
}

static void add_inner_side(Sweep *sweep)
{
    const Profile *profile = &sweep->profile;
    const ProfilePoint *hole = profile->points + profile->outline_count;
    size_t count = profile->count - profile->outline_count;
    if (is_round(sweep->shape->hole) && sweep->shape->outline != OUTLINE_CIRCLE) {
        add_side(sweep, hole, count, false);
        return;
    }
    ProfilePoint pairs[2 * PROFILE_MOST_POINTS] = {0};
    for (size_t i = 0; i + 1 < count; i++) {
        pairs[2 * i] = hole[i];
        pairs[2 * i + 1] = hole[i + 1];
    }
    add_side(sweep, pairs, 2 * (count - 1), true);
}

static void add_cut(Sweep *sweep, const ProfilePoint *from, const ProfilePoint *to)
{
    ProfilePoint points[] = {{from->x, from->y, 0}, {to->x, to->y, 1}};
    add_side(sweep, points, COUNT_OF(points), false);
}

static void add_cuts(Sweep *sweep)
{
    const Profile *profile = &sweep->profile;
    const ProfilePoint *points = profile->points;
    bool is_hollow = profile->count > profile->outline_count;
    add_cut(sweep, is_hollow ? &points[profile->count - 1] : &centre, &points[0]);
    add_cut(sweep, &points[profile->outline_count - 1],
            is_hollow ? &points[profile->outline_count] : &centre);
}

typedef struct {
    const PathRow *row;
    bool is_end;
    Vertex *vertices;
    size_t vertex_count;
    uint16_t (*triangles)[3];
    size_t triangle_count;
} Cap;

static void add_cap_vertex(Cap *cap, const ProfilePoint *point)
{
    float v = cap->is_end ? 0.5F + point->y : 0.5F - point->y;
    cap->vertices[cap->vertex_count++] =
        (Vertex){place(cap->row, point), .u = 0.5F + point->x, .v = v};
}

/* The corners are anticlockwise in the profile, which the start of the path sees from behind. */
static void add_cap_triangle(Cap *cap, size_t a, size_t b, size_t c)
{
    uint16_t *corners = cap->triangles[cap->triangle_count++];
    corners[0] = (uint16_t)a;
    corners[1] = (uint16_t)(cap->is_end ? b : c);
    corners[2] = (uint16_t)(cap->is_end ? c : b);
}

static void add_middle_vertex(Cap *cap)
{
    Box place = BOX_EMPTY;
    Box sheet = BOX_EMPTY;
    for (const Vertex *vertex = cap->vertices; vertex != END_OF(cap->vertices, cap->vertex_count);
         vertex++) {
        box_include(&place, vertex->position);
        box_include(&sheet, (Vec3){vertex->u, vertex->v});
    }
    Vec3 uv = box_middle(sheet);
    cap->vertices[cap->vertex_count++] = (Vertex){box_middle(place), .u = uv.x, .v = uv.y};
}

static void fill_fan(Cap *cap, const Sweep *sweep)
{
    if (sweep->profile.is_open) {
        add_cap_vertex(cap, &centre);
    } else {
        if (sweep->shape->outline == OUTLINE_HALF_CIRCLE) {
            add_cap_vertex(cap, &centre);
            add_cap_vertex(cap, &sweep->profile.points[0]);
        }
        add_middle_vertex(cap);
    }
    size_t hub = cap->vertex_count - 1;
    for (size_t i = 0; i + 1 < hub; i++)
        add_cap_triangle(cap, hub, i, i + 1);
}

/* How far a point of the outline is in front of the hole's edge that ends at `inner`. */
static float clearance(const ProfilePoint *inner, const ProfilePoint *outer)
{
    const ProfilePoint *next = inner - 1;
    float area =
        (next->x - outer->x) * (inner->y - outer->y) - (next->y - outer->y) * (inner->x - outer->x);
    return area / MAX(hypotf(inner->x - next->x, inner->y - next->y), 1e-9F);
}

static float distance(const ProfilePoint *a, const ProfilePoint *b)
{
    return hypotf(a->x - b->x, a->y - b->y);
}

/* Each edge of the hole must be joined to a point in front of it, or the strip would fold. */
static bool steps_along_outline(const Profile *profile, size_t outer_index, size_t inner_index)
{
    const ProfilePoint *outer = &profile->points[outer_index];
    const ProfilePoint *inner = &profile->points[inner_index];
    if (outer_index + 1 == profile->outline_count)
        return false;
    if (inner_index == profile->outline_count || clearance(inner, outer) < -ON_THE_LINE)
        return true;
    if (clearance(inner, outer + 1) < ON_THE_LINE)
        return false;
    return distance(outer, outer + 1) < distance(inner, inner - 1);
}

static void fill_strip(Cap *cap, const Profile *profile)
{
    size_t outer = 0;
    size_t inner = profile->count - 1;
    while (inner - outer > 1) {
        if (steps_along_outline(profile, outer, inner)) {
            add_cap_triangle(cap, outer, outer + 1, inner);
            outer++;
        } else {
            add_cap_triangle(cap, outer, inner - 1, inner);
            inner--;
        }
    }
}

static void add_cap(Sweep *sweep, bool is_end)
{
    enum { MOST_ADDED_POINTS = 3 };
    const Profile *profile = &sweep->profile;
    size_t most = profile->count + MOST_ADDED_POINTS;
    Cap cap = {
        .row = &sweep->path->rows[is_end ? sweep->path->count - 1 : 0],
        .is_end = is_end,
        .vertices = arena_alloc(sweep->arena, most, sizeof(Vertex)),
        .triangles = arena_alloc(sweep->arena, most, sizeof *cap.triangles),
    };
    for (size_t i = 0; i < profile->count; i++)
        add_cap_vertex(&cap, &profile->points[i]);
    if (profile->count > profile->outline_count)
        fill_strip(&cap, profile);
    else
        fill_fan(&cap, sweep);

    Vec3 normal = vec_scale(vec_unit(cap.row->frame.z), is_end ? 1 : -1);
    for (size_t i = 0; i < cap.vertex_count; i++) {
        cap.vertices[i].normal = normal;
        cap.vertices[i].weights[0] = 1;
    }
    sweep->made.faces[sweep->made.count++] = (Geometry){
        cap.vertices, cap.vertex_count, (const uint16_t(*)[3])cap.triangles, cap.triangle_count};
}

/* Viewers cut flat sides up for the sake of their lighting, but not those of a tapered box. */
static int pieces_of_a_side(const PrimShape *shape, float detail)
{
    bool is_tapered = shape->path == PATH_LINE && (shape->ratio.x != 1 || shape->ratio.y != 1);
    if (is_tapered && !is_round(shape->outline) && !shape->has_own_hole)
        return 1;
    return (int)(0.66F * detail) + 1;
}

PrimFaces prim_make(Arena *arena, const PrimShape *shape, const Path *path, Lod lod)
{
    static const float details[LOD_COUNT] = {4, 2.5F, 1.5F, 1};
    int pieces = pieces_of_a_side(shape, details[lod]);
    Path rigid_path;
    if (!path) {
        path_make(&rigid_path, shape, details[lod], pieces);
        path = &rigid_path;
    }
    Sweep sweep = {arena, shape, profile_of(shape, details[lod], pieces), path};
    if (path->is_open)
        add_cap(&sweep, true);
    add_outer_sides(&sweep);
    if (shape->hollow > 0)
        add_inner_side(&sweep);
    if (path->is_open)
        add_cap(&sweep, false);
    if (sweep.profile.is_open)
        add_cuts(&sweep);
    return sweep.made;
}
