#include "body/render/raster.h"

#include "body/render/band.h"

enum { MOST_OVERDRAW = 256, LEAST_ALLOWANCE = 1 << 24 };

typedef struct {
    uint16_t first, last;
} BandSpan;

typedef struct {
    Image *picture;
    ImageShape visible;
    const uint8_t *background;
    Triangle *triangles; /* those that can be seen, the opaque ones first */
    BandSpan *spans;
    uint32_t count, opaque_count;
    size_t work, band_entries;
    uint32_t *band_starts, *band_triangles;
    atomic_bool has_content, has_overflowed;
} Raster;

static void add_mesh(Raster *raster, const RasterMesh *mesh)
{
    const Geometry *geometry = &mesh->surface->geometry;
    for (size_t i = 0; i < geometry->triangle_count; i++) {
        Triangle triangle = {mesh, geometry->triangles[i]};
        float area = triangle_area(triangle);
        if (!(fabsf(area) > 1e-7F) || (area > 0 && !mesh->surface->material.two_sided))
            continue;
        PixelBox box = band_pixels_of(triangle, raster->visible);
        if (box.left == box.right || box.top == box.bottom)
            continue;
        BandSpan span = {(uint16_t)(box.top / BAND_ROWS), (uint16_t)((box.bottom - 1) / BAND_ROWS)};
        raster->work += (size_t)(box.right - box.left) * (size_t)(box.bottom - box.top);
        raster->band_entries += (size_t)(span.last - span.first) + 1;
        raster->spans[raster->count] = span;
        raster->triangles[raster->count++] = triangle;
    }
}

/* A counting sort. The starts are filled one place late, and move into place as they are used. */
static void sort_into_bands(Arena *arena, Raster *raster, size_t bands)
{
    uint32_t *starts = raster->band_starts = arena_alloc(arena, bands + 2, sizeof *starts);
    for (uint32_t i = 0; i < raster->count; i++)
        for (int band = raster->spans[i].first; band <= raster->spans[i].last; band++)
            starts[band + 2]++;
    for (size_t band = 0; band < bands; band++)
        starts[band + 2] += starts[band + 1];
    raster->band_triangles = arena_alloc(arena, raster->band_entries, sizeof(uint32_t));
    for (uint32_t i = 0; i < raster->count; i++)
        for (int band = raster->spans[i].first; band <= raster->spans[i].last; band++)
            raster->band_triangles[starts[band + 1]++] = i;
}

static void draw_band(void *context, size_t index)
{
    Raster *raster = context;
    Band *band =
        band_new(raster->picture, raster->visible, (int)index * BAND_ROWS, raster->triangles);
    for (uint32_t i = raster->band_starts[index]; i < raster->band_starts[index + 1]; i++) {
        uint32_t number = raster->band_triangles[i];
        if (!band_cover(band, number, number < raster->opaque_count)) {
            raster->has_overflowed = true;
            break;
        }
    }
    if (band_finish(band, raster->background))
        raster->has_content = true;
}

static bool fail_for_overdraw(Error *err)
{
    return FAIL(err, ERROR_TOO_LARGE,
                "the triangles cover the picture more than the limit of %d times", MOST_OVERDRAW);
}

bool raster_draw(Arena *arena, Image *picture, int rows, const RasterMesh *meshes, size_t count,
                 const uint8_t background[4], Pool *pool, bool *is_empty, Error *err)
{
    size_t most = 0;
    for (size_t i = 0; i < count; i++)
        most += meshes[i].surface->geometry.triangle_count;
    if (!arena_charge(arena, most * (sizeof(Triangle) + sizeof(BandSpan)), err))
        return false;
    Raster raster = {picture,
                     {picture->shape.width, rows},
                     background,
                     arena_alloc(arena, most, sizeof(Triangle)),
                     arena_alloc(arena, most, sizeof(BandSpan))};
    for (size_t i = 0; i < count; i++)
        if (surface_is_opaque(meshes[i].surface))
            add_mesh(&raster, &meshes[i]);
    raster.opaque_count = raster.count;
    for (size_t i = 0; i < count; i++)
        if (!surface_is_opaque(meshes[i].surface))
            add_mesh(&raster, &meshes[i]);
    if (raster.work > MOST_OVERDRAW * image_area(picture->shape) + LEAST_ALLOWANCE)
        return fail_for_overdraw(err);
    if (!arena_charge(arena, raster.band_entries * sizeof(uint32_t), err))
        return false;

    size_t bands = ((size_t)picture->shape.height + BAND_ROWS - 1) / BAND_ROWS;
    sort_into_bands(arena, &raster, bands);
    if (!pool_for(pool, bands, draw_band, &raster))
        return pool_fail_late(err);
    if (raster.has_overflowed)
        return fail_for_overdraw(err);
    *is_empty = !raster.has_content;
    return true;
}
