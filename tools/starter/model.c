#include "tools/starter/model.h"

#include <string.h>

#include "body/mesh/llm.h"

typedef struct {
    const Patch *patch;
    bool back, right;
    int column, row;
} Place;

/* The vertices of the coarser level come first, as the format asks. */
typedef struct {
    Arena *arena;
    Place *places; /* copy by copy, row by row */
    size_t count;
    uint16_t *numbers; /* of each place's vertex */
    size_t *order;     /* the other way round */
} Grid;

static void add_copy(Grid *grid, const Patch *patch, bool back, bool right)
{
    for (int row = 0; row <= patch->rows; row++)
        for (int column = 0; column <= patch->columns; column++)
            *ARENA_APPEND(grid->arena, grid->places, grid->count) =
                (Place){patch, back, right, column, row};
}

static Grid lay_out(Arena *arena, const Model *model)
{
    Grid grid = {.arena = arena};
    for (const Patch *patch = model->patches; patch->surface; patch++)
        for (int copy = 0; copy < 4; copy++)
            if ((patch->has_back || copy % 2 == 0) &&
                (copy < 2 ? patch->has_left : patch->has_right))
                add_copy(&grid, patch, copy % 2, copy >= 2);
    grid.numbers = arena_alloc(arena, grid.count, sizeof *grid.numbers);
    grid.order = arena_alloc(arena, grid.count, sizeof *grid.order);
    uint16_t next = 0;
    for (int fine = 0; fine < 2; fine++)
        for (size_t i = 0; i < grid.count; i++)
            if (((grid.places[i].column | grid.places[i].row) & 1) == fine)
                grid.order[grid.numbers[i] = next++] = i;
    return grid;
}

static Spot spot_at(Place place, float s, float t, const float *form)
{
    Spot spot = place.patch->surface(s, t, (Variant){place.back, place.right, form});
    spot.position.y *= place.right ? -1 : 1;
    return spot;
}

static bool is_mirrored(Place place)
{
    return place.back != place.right;
}

/* The normal is taken just inside the patch, where a pole still has a direction. */
static Spot evaluate(Place place, const float *form, Vec3 *normal)
{
    const float step = 0.004F;
    float s = (float)place.column / (float)place.patch->columns;
    float t = (float)place.row / (float)place.patch->rows;
    float inner_s = CLAMP(s, step, 1 - step);
    float inner_t = CLAMP(t, step, 1 - step);
    Vec3 across = vec_sub(spot_at(place, inner_s + step, inner_t, form).position,
                          spot_at(place, inner_s - step, inner_t, form).position);
    Vec3 up = vec_sub(spot_at(place, inner_s, inner_t + step, form).position,
                      spot_at(place, inner_s, inner_t - step, form).position);
    *normal = vec_unit(is_mirrored(place) ? vec_cross(up, across) : vec_cross(across, up));
    return spot_at(place, s, t, form);
}

static void write_vector(Buffer *out, Vec3 v)
{
    buffer_add_f32(out, v.x);
    buffer_add_f32(out, v.y);
    buffer_add_f32(out, v.z);
}

static void write_name(Buffer *out, const char *name, size_t size)
{
    strncpy((char *)buffer_reserve(out, size), name, size);
    out->size += size;
}

static void write_vertices(Buffer *out, const Grid *grid, bool weighted)
{
    enum { POSITIONS, NORMALS, BINORMALS, UVS, WEIGHTS };
    buffer_add_le(out, (uint32_t)grid->count, 2);
    for (int array = POSITIONS; array <= (weighted ? WEIGHTS : UVS); array++) {
        for (size_t i = 0; i < grid->count; i++) {
            Vec3 normal;
            Spot spot = evaluate(grid->places[grid->order[i]], (float[FORM_COUNT]){0}, &normal);
            if (array <= BINORMALS)
                write_vector(out, array == POSITIONS ? spot.position
                                  : array == NORMALS ? normal
                                                     : (Vec3){0, 0, 1});
            else
                buffer_add_f32(out, array == UVS ? spot.x : spot.weight);
            if (array == UVS)
                buffer_add_f32(out, 1 - spot.y);
        }
    }
}

static void write_faces(Buffer *out, const Grid *grid, int stride)
{
    Buffer faces = {0};
    for (size_t i = 0; i < grid->count; i++) {
        Place place = grid->places[i];
        if (place.column % stride || place.row % stride || place.column == place.patch->columns ||
            place.row == place.patch->rows)
            continue;
        size_t right = (size_t)stride;
        size_t up = right * ((size_t)place.patch->columns + 1);
        size_t corners[] = {i, i + right, i + right + up, i, i + right + up, i + up};
        for (size_t n = 0; n < COUNT_OF(corners); n++)
            buffer_add_le(
                &faces, grid->numbers[corners[is_mirrored(place) ? COUNT_OF(corners) - 1 - n : n]],
                2);
    }
    buffer_add_le(out, (uint32_t)(faces.size / 6), 2);
    buffer_add(out, faces.data, faces.size);
    buffer_free(&faces);
}

static void write_morph(Buffer *out, const Grid *grid, Form form)
{
    float applied[FORM_COUNT] = {0};
    applied[form] = 1;
    Buffer deltas = {0};
    uint32_t count = 0;
    for (size_t i = 0; i < grid->count; i++) {
        Vec3 normals[2];
        Place place = grid->places[grid->order[i]];
        Vec3 moved = vec_sub(evaluate(place, applied, &normals[1]).position,
                             evaluate(place, (float[FORM_COUNT]){0}, &normals[0]).position);
        if (vec_length(moved) < 1e-5F)
            continue;
        count++;
        buffer_add_le(&deltas, (uint32_t)i, 4);
        write_vector(&deltas, moved);
        write_vector(&deltas, vec_sub(normals[1], normals[0]));
        buffer_add(&deltas, (uint8_t[20]){0}, 20); /* binormal and UV */
    }
    buffer_add_le(out, count, 4);
    buffer_add(out, deltas.data, deltas.size);
    buffer_free(&deltas);
}

void model_write(Buffer *out, const Model *model, int lod)
{
    Arena *arena = arena_new();
    Grid grid = lay_out(arena, model);
    uint32_t joint_count = 0;
    while (lod == 0 && model->joints[joint_count])
        joint_count++;
    bool weighted = model->joints[0] != NULL;

    write_name(out, LLM_SIGNATURE, LLM_SIGNATURE_SIZE);
    buffer_add_u8(out, weighted);
    buffer_add(out, (uint8_t[26]){0}, 26); /* no detail UVs, position, rotation or its order */
    write_vector(out, (Vec3){1, 1, 1});
    if (lod == 0)
        write_vertices(out, &grid, weighted);
    write_faces(out, &grid, lod + 1);
    if (weighted)
        buffer_add_le(out, joint_count, 2);
    for (size_t i = 0; i < joint_count; i++)
        write_name(out, model->joints[i], LLM_NAME_SIZE);
    for (size_t i = 0; lod == 0 && model->morphs[i].name; i++) {
        write_name(out, model->morphs[i].name, LLM_NAME_SIZE);
        write_morph(out, &grid, model->morphs[i].form);
    }
    write_name(out, LLM_END_OF_MORPHS, LLM_NAME_SIZE);
    buffer_add_le(out, 0, 4); /* remaps */
    arena_free(arena);
}
