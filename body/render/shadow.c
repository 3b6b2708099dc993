#include "body/render/shadow.h"

#include "body/render/light.h"

/* The map is a square, of which the picture's longer side takes the middle cells. */
enum { SIDE = 224, PICTURE_CELLS = 176, AREA = SIDE * SIDE };

/* The meshes are dealt to this many layers, whatever the number of threads. */
enum { LAYERS = 4, MOST_OVERDRAW = 64 };

/* Depths are in cells. Those beyond this one count as it, and so does nothing at all. */
#define FARTHEST 100.0F
#define LEAST_VARIANCE 0.6F
#define LEAK 0.25F /* less light than this is an artefact of the method */

typedef struct {
    float mean, mean_square;
} Moments;

struct Shadow {
    float cells_per_pixel;
    Vec3 middle; /* of the picture */
    Moments cells[AREA];
};

typedef struct {
    const Shadow *shadow;
    const RasterMesh *meshes;
    size_t count;
    float (*layers)[AREA];
} Casting;

size_t shadow_bytes(void)
{
    return sizeof(Shadow) + LAYERS * sizeof(float[AREA]);
}

/* A shear, after which the lamp's rays run along Z. */
static Vec3 to_cells(const Shadow *shadow, Vec3 point)
{
    Vec3 at = vec_scale(vec_sub(point, shadow->middle), shadow->cells_per_pixel);
    return (Vec3){SIDE / 2.0F + at.x + at.z * (LIGHT_KEY.x / LIGHT_KEY.z),
                  SIDE / 2.0F + at.y - at.z * (LIGHT_KEY.y / LIGHT_KEY.z),
                  CLAMP(at.z, -FARTHEST, FARTHEST)};
}

static bool stops_light(const RasterMesh *mesh, const uint16_t *corners, const float shares[3])
{
    Uv point = {0};
    for (int i = 0; i < 3; i++) {
        const Vertex *vertex = &mesh->surface->geometry.vertices[corners[i]];
        point.u += vertex->u * shares[i];
        point.v += vertex->v * shares[i];
    }
    float alpha = mesh->texture ? mipmap_rough_alpha(mesh->texture, point) : 1;
    return surface_alpha(mesh->surface, alpha) > 0.5F;
}

static int first_cell_from(float position)
{
    return (int)(CLAMP(position, 0.0F, (float)SIDE) + 0.5F);
}

/* Lays it into the cells whose middles it covers. Returns how many were looked at. */
static size_t cast_triangle(float *depths, Triangle triangle, const uint16_t *corners,
                            bool is_opaque, const RasterMesh *mesh)
{
    const Vec3 *positions = triangle.mesh->positions;
    Vec3 low = vec_least(vec_least(positions[0], positions[1]), positions[2]);
    Vec3 high = vec_most(vec_most(positions[0], positions[1]), positions[2]);
    int left = first_cell_from(low.x);
    int right = first_cell_from(high.x);
    int top = first_cell_from(low.y);
    int bottom = first_cell_from(high.y);
    if (left == right || top == bottom || !(fabsf(triangle_area(triangle)) > 1e-7F))
        return 0;

    TriangleSetup setup = triangle_set_up(triangle);
    for (int y = top; y < bottom; y++) {
        for (int x = left; x < right; x++) {
            float across = (float)x + 0.5F - setup.origin.x;
            float down = (float)y + 0.5F - setup.origin.y;
            float shares[3];
            for (int i = 0; i < 3; i++)
                shares[i] = slope_at(setup.shares[i], across, down);
            float depth = slope_at(setup.depth, across, down);
            bool is_inside = shares[0] >= 0 && shares[1] >= 0 && shares[2] >= 0;
            if (is_inside && depth < depths[y * SIDE + x] &&
                (is_opaque || stops_light(mesh, corners, shares)))
                depths[y * SIDE + x] = depth;
        }
    }
    return (size_t)(right - left) * (size_t)(bottom - top);
}

/* What comes after a great deal of overdraw casts no shadow. */
static void cast_layer(void *context, size_t layer)
{
    static const uint16_t in_order[] = {0, 1, 2};
    const Casting *casting = context;
    float *depths = casting->layers[layer];
    for (size_t i = 0; i < AREA; i++)
        depths[i] = FARTHEST;
    size_t work = 0;
    for (size_t n = layer; n < casting->count; n += LAYERS) {
        const RasterMesh *mesh = &casting->meshes[n];
        const Geometry *geometry = &mesh->surface->geometry;
        bool is_opaque = surface_is_opaque(mesh->surface);
        if (surface_alpha(mesh->surface, 1) <= 0.5F)
            continue;
        for (size_t i = 0; i < geometry->triangle_count && work < (size_t)MOST_OVERDRAW * AREA;
             i++) {
            const uint16_t *corners = geometry->triangles[i];
            Vec3 positions[3];
            for (int corner = 0; corner < 3; corner++)
                positions[corner] = to_cells(casting->shadow, mesh->positions[corners[corner]]);
            Triangle sheared = {&(RasterMesh){.positions = positions}, in_order};
            work += cast_triangle(depths, sheared, corners, is_opaque, mesh);
        }
    }
}

/* By 1, 2, 1, along each of the map's rows or columns. */
static void blur(Moments *cells, size_t line_step, size_t cell_step)
{
    for (size_t line = 0; line < SIDE; line++) {
        Moments *cell = cells + line * line_step;
        Moments before = *cell;
        for (int i = 0; i + 1 < SIDE; i++, cell += cell_step) {
            Moments here = *cell;
            const Moments *after = cell + cell_step;
            cell->mean = (before.mean + 2 * here.mean + after->mean) / 4;
            cell->mean_square =
                (before.mean_square + 2 * here.mean_square + after->mean_square) / 4;
            before = here;
        }
    }
}

const Shadow *shadow_cast(Arena *arena, const RasterMesh *meshes, size_t count, ImageShape picture,
                          Pool *pool)
{
    enum { BLURS = 2 };
    Shadow *shadow = ARENA_NEW(arena, Shadow);
    shadow->cells_per_pixel = (float)PICTURE_CELLS / (float)MAX(picture.width, picture.height);
    shadow->middle = (Vec3){(float)picture.width / 2, (float)picture.height / 2, 0};
    Casting casting = {shadow, meshes, count, arena_alloc(arena, LAYERS, sizeof(float[AREA]))};
    if (!pool_for(pool, LAYERS, cast_layer, &casting))
        return NULL;
    for (size_t i = 0; i < AREA; i++) {
        float depth = FARTHEST;
        for (size_t layer = 0; layer < LAYERS; layer++)
            depth = MIN(depth, casting.layers[layer][i]);
        shadow->cells[i] = (Moments){depth, depth * depth};
    }
    for (int i = 0; i < BLURS; i++) {
        blur(shadow->cells, SIDE, 1);
        blur(shadow->cells, 1, SIDE);
    }
    return shadow;
}

static Moments mix(Moments a, Moments b, float weight)
{
    return (Moments){a.mean + (b.mean - a.mean) * weight,
                     a.mean_square + (b.mean_square - a.mean_square) * weight};
}

/* The point is lifted off its surface by a cell, or the blur would let it shade itself. */
float shadow_light_at(const Shadow *shadow, Vec3 point, Vec3 normal)
{
    Vec3 lift = vec_scale((Vec3){normal.x, -normal.y, -normal.z}, 1 / shadow->cells_per_pixel);
    Vec3 at = to_cells(shadow, vec_add(point, lift));
    float x = at.x - 0.5F;
    float y = at.y - 0.5F;
    if (!(x >= 0 && y >= 0 && x < SIDE - 1 && y < SIDE - 1))
        return 1;
    const Moments *above = &shadow->cells[(int)y * SIDE + (int)x];
    const Moments *below = above + SIDE;
    float across = x - (float)(int)x;
    Moments near =
        mix(mix(above[0], above[1], across), mix(below[0], below[1], across), y - (float)(int)y);

    /* Chebyshev's bound on the share of those depths that lie behind the point. */
    float behind = at.z - near.mean;
    if (behind <= 0)
        return 1;
    float variance = MAX(near.mean_square - near.mean * near.mean, LEAST_VARIANCE);
    float share = variance / (variance + behind * behind);
    return MAX(share - LEAK, 0.0F) / (1 - LEAK);
}
