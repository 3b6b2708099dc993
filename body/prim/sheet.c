#include "body/prim/sheet.h"

#define SAME_PLACE 1e-5F

Sheet sheet_new(Arena *arena, size_t columns, size_t rows)
{
    return (Sheet){arena_alloc(arena, columns * rows, sizeof(Vertex)), columns, rows};
}

/* A row or a column. */
typedef struct {
    Vertex *first;
    size_t stride, count;
} Edge;

static bool coincide(const Vertex *a, const Vertex *b)
{
    Vec3 gap = vec_sub(a->position, b->position);
    return vec_dot(gap, gap) < SAME_PLACE * SAME_PLACE;
}

static bool smooth_pole(Edge edge)
{
    Vec3 sum = {0};
    for (size_t i = 0; i < edge.count; i++) {
        if (!coincide(edge.first, &edge.first[i * edge.stride]))
            return false;
        sum = vec_add(sum, edge.first[i * edge.stride].normal);
    }
    for (size_t i = 0; i < edge.count; i++)
        edge.first[i * edge.stride].normal = sum;
    return true;
}

/* The edge that is opposite lies `across` vertices on. */
static void smooth_edges(Edge edge, size_t across)
{
    Edge opposite = {edge.first + across, edge.stride, edge.count};
    bool has_pole = smooth_pole(edge);
    has_pole |= smooth_pole(opposite);
    for (size_t i = 0; i < edge.count && !has_pole; i++) {
        Vertex *near = &edge.first[i * edge.stride];
        Vertex *far = near + across;
        if (coincide(near, far))
            near->normal = far->normal = vec_add(near->normal, far->normal);
    }
}

static void set_triangle(uint16_t corners[3], size_t a, size_t b, size_t c)
{
    corners[0] = (uint16_t)a;
    corners[1] = (uint16_t)b;
    corners[2] = (uint16_t)c;
}

Geometry sheet_finish(Arena *arena, Sheet sheet, bool faceted)
{
    size_t width = sheet.columns;
    uint16_t(*triangles)[3] = arena_alloc(arena, 2 * width * sheet.rows, sizeof *triangles);
    size_t count = 0;
    for (size_t row = 0; row + 1 < sheet.rows; row++) {
        for (size_t column = 0; column + 1 < width; column += faceted ? 2 : 1) {
            size_t at = row * width + column;
            set_triangle(triangles[count++], at, at + width + 1, at + width);
            set_triangle(triangles[count++], at, at + 1, at + width + 1);
        }
    }
    Geometry geometry = {sheet.vertices, width * sheet.rows, (const uint16_t(*)[3])triangles,
                         count};
    if (count == 0)
        return geometry;
    geometry_sum_normals(&geometry);
    smooth_edges((Edge){sheet.vertices, 1, width}, (sheet.rows - 1) * width);
    if (!faceted)
        smooth_edges((Edge){sheet.vertices, width, sheet.rows}, width - 1);
    for (size_t i = 0; i < geometry.vertex_count; i++) {
        sheet.vertices[i].normal = vec_unit(sheet.vertices[i].normal);
        sheet.vertices[i].weights[0] = 1;
    }
    return geometry;
}
