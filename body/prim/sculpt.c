#include "body/prim/sculpt.h"

#include "body/prim/sheet.h"

#define LEAST_AREA 0.002F
#define MOST_AREA 384.0F
#define BALL_RADIUS 0.3F

enum { LEAST_CELLS = 4 };

/* After each row's columns come the map's last column and its middle one. The last row is the
 * map's. */
struct SculptSamples {
    Shared shared;
    int columns, rows; /* of cells */
    int textured_rows; /* those over which V runs from 0 to 1 */
    bool is_grey;
    Vec3 positions[];
};

enum { LAST_COLUMN, MIDDLE_COLUMN, ADDED_COLUMNS };

/* Viewers add up a row's height in floats, and where the sum falls short they get one more row. */
static bool gains_a_row(int rows)
{
    float sum = 0;
    for (int i = 0; i < rows; i++)
        sum += 1 / (float)rows;
    return sum < 1;
}

static Vec3 position_at(const Image *map, int x, int y)
{
    int at = (map->shape.height - 1 - y) * map->shape.width + x;
    Vec3 colour = {image_colour_plane(map, PLANE_RED)[at], image_colour_plane(map, PLANE_GREEN)[at],
                   image_colour_plane(map, PLANE_BLUE)[at]};
    return vec_sub(vec_scale(colour, 1.0F / 255), (Vec3){0.5F, 0.5F, 0.5F});
}

SculptSamples *sculpt_sample(const Image *map, Lod lod)
{
    static const int sides[LOD_COUNT] = {32, 16, 8, 6};
    int width = map->shape.width;
    int height = map->shape.height;
    int cells = MIN(sides[lod] * sides[lod], width * height / 4);
    int rows = MAX(LEAST_CELLS, (int)sqrtf((float)cells * (float)height / (float)width));
    int columns = MAX(LEAST_CELLS, cells / rows);
    int textured_rows = MAX(cells / columns, 1);
    rows = textured_rows + gains_a_row(textured_rows);

    size_t count = (size_t)(columns + ADDED_COLUMNS) * (size_t)(rows + 1);
    SculptSamples *samples = shared_new(sizeof *samples + count * sizeof(Vec3));
    samples->columns = columns;
    samples->rows = rows;
    samples->textured_rows = textured_rows;
    samples->is_grey = map->shape.channels < IMAGE_RGB;
    Vec3 *next = samples->positions;
    for (int row = 0; row <= rows; row++) {
        int y = MIN(height * row / rows, height - 1);
        for (int column = 0; column < columns; column++)
            *next++ = position_at(map, width * column / columns, y);
        *next++ = position_at(map, width - 1, y);
        *next++ = position_at(map, width / 2, y);
    }
    return samples;
}

/* The kind of sculpt says what the last column and the last row are stitched to. */
static Vec3 stitched(const SculptSamples *samples, int kind, int column, int row)
{
    bool wraps = kind == SCULPT_SPHERE || kind == SCULPT_TORUS || kind == SCULPT_CYLINDER;
    if (column == samples->columns)
        column = wraps ? 0 : samples->columns + LAST_COLUMN;
    if (kind == SCULPT_SPHERE && (row == 0 || row == samples->rows))
        column = samples->columns + MIDDLE_COLUMN;
    if (kind == SCULPT_TORUS && row == samples->rows)
        row = 0;
    return samples->positions[row * (samples->columns + ADDED_COLUMNS) + column];
}

static Vec3 on_ball(float around, float up)
{
    float angle = 2 * (float)M_PI * around;
    float across = sinf((float)M_PI * up);
    return vec_scale((Vec3){across * cosf(angle), across * sinf(angle), -cosf((float)M_PI * up)},
                     BALL_RADIUS);
}

static Geometry make(Arena *arena, const SculptSamples *samples, int type, bool as_ball)
{
    bool mirrors = type & SCULPT_MIRROR;
    bool reverses = mirrors != ((type & SCULPT_INVERT) != 0);
    Sheet sheet = sheet_new(arena, (size_t)samples->columns + 1, (size_t)samples->rows + 1);
    Vertex *vertex = sheet.vertices;
    for (int row = 0; row <= samples->rows; row++) {
        for (int i = 0; i <= samples->columns; i++, vertex++) {
            int column = reverses ? samples->columns - i : i;
            vertex->u = (float)column / (float)samples->columns;
            vertex->v = MIN((float)row / (float)samples->textured_rows, 1.0F);
            vertex->position = as_ball ? on_ball(vertex->u, vertex->v)
                                       : stitched(samples, type & SCULPT_KIND_MASK, column, row);
            if (mirrors)
                vertex->position.x = -vertex->position.x;
        }
    }
    return sheet_finish(arena, sheet, false);
}

Geometry sculpt_make(Arena *arena, const SculptSamples *samples, int type)
{
    Geometry geometry = make(arena, samples, type, false);
    float area = geometry_areas(&geometry).surface;
    if (samples->is_grey || area < LEAST_AREA || area > MOST_AREA)
        return make(arena, samples, 0, true);
    return geometry;
}
