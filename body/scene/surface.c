#include "body/scene/surface.h"

#include "bake/compose/kernels.h"

enum { CELLS = SURFACE_TEXTURE_CELLS, CLEAR_UP_TO = 8 };

static void mark_row(SurfaceTexture *texture, const uint8_t *alpha, int y)
{
    const Kernels *kernels = kernels_for(cpu_level());
    ImageShape shape = texture->image->shape;
    int first_row = y * CELLS / shape.height;
    int last_row = ((y + 1) * CELLS - 1) / shape.height;
    uint32_t cells = texture->shown[first_row];
    uint32_t found = 0;
    for (int cell = 0; cell < CELLS; cell++) {
        if (first_row == last_row && cells >> cell & 1)
            continue;
        int from = cell * shape.width / CELLS;
        int to = ((cell + 1) * shape.width + CELLS - 1) / CELLS;
        found |= (uint32_t)(kernels->range(alpha + from, (size_t)(to - from)).high > CLEAR_UP_TO)
                 << cell;
    }
    for (int row = first_row; row <= last_row; row++)
        texture->shown[row] |= found;
}

static float solidity_of(const uint8_t *alpha, size_t area)
{
    enum { STRIDE = 61 }; /* a prime, so that no column is favoured */
    size_t sum = 0;
    size_t count = 0;
    for (size_t i = 0; i < area; i += STRIDE, count++)
        sum += alpha[i];
    return (float)sum / (float)MAX(count * UINT8_MAX, 1);
}

const SurfaceTexture *surface_texture_new(Arena *arena, const Image *image)
{
    SurfaceTexture *texture = ARENA_NEW(arena, SurfaceTexture);
    const uint8_t *alpha = image_alpha_plane(image);
    texture->image = image;
    texture->is_opaque =
        !alpha || kernels_for(cpu_level())->range(alpha, image_area(image->shape)).low == UINT8_MAX;
    texture->solidity = texture->is_opaque ? 1 : solidity_of(alpha, image_area(image->shape));
    for (int y = 0; !texture->is_opaque && y < image->shape.height; y++)
        mark_row(texture, alpha + y * image->shape.width, y);
    return texture;
}

static bool ignores_texture_alpha(const Surface *surface)
{
    AlphaMode mode = surface->material.alpha_mode;
    return mode == ALPHA_NONE || mode == ALPHA_EMISSIVE || !surface->texture ||
           surface->texture->is_opaque;
}

bool surface_is_opaque(const Surface *surface)
{
    return surface->material.colour[PLANE_ALPHA] == 1 && ignores_texture_alpha(surface);
}

float surface_solidity(const Surface *surface)
{
    float of_texture = ignores_texture_alpha(surface) ? 1 : surface->texture->solidity;
    return surface->material.colour[PLANE_ALPHA] * of_texture;
}

/* A bit for each cell from one coordinate to another, on a texture that repeats. */
static uint32_t cells_between(float low, float high)
{
    if (high - low >= 1)
        return UINT32_MAX;
    float start = floorf(low);
    uint32_t cells = 0;
    for (int cell = (int)((low - start) * CELLS); cell <= (int)((high - start) * CELLS); cell++)
        cells |= 1U << cell % CELLS;
    return cells;
}

bool surface_shows(const Surface *surface, size_t triangle)
{
    if (ignores_texture_alpha(surface))
        return true;
    Box box = BOX_EMPTY;
    for (int corner = 0; corner < 3; corner++) {
        const Vertex *vertex =
            &surface->geometry.vertices[surface->geometry.triangles[triangle][corner]];
        box_include(&box, (Vec3){vertex->u, 1 - vertex->v});
    }
    uint32_t columns = cells_between(box.low.x, box.high.x);
    uint32_t rows = cells_between(box.low.y, box.high.y);
    for (int row = 0; row < CELLS; row++)
        if (rows >> row & 1 && surface->texture->shown[row] & columns)
            return true;
    return false;
}
