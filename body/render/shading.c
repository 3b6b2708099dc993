#include "body/render/shading.h"

#include "body/render/light.h"
#include "body/render/shadow.h"

/* The point of a triangle that stands for a pixel. */
typedef struct {
    const RasterMesh *mesh;
    const Vertex *corners[3];
    TriangleSetup setup;
    float shares[3];
    Footprint footprint; /* on the colour's texture */
} Spot;

/* The pixel's centre may lie outside, so the nearest point within is taken. */
static void find_spot(Spot *spot, Triangle triangle, int x, int y)
{
    spot->mesh = triangle.mesh;
    spot->setup = triangle_set_up(triangle);
    float total = 0;
    for (int e = 0; e < 3; e++) {
        float share = slope_at(spot->setup.shares[e], (float)x + 0.5F - spot->setup.origin.x,
                               (float)y + 0.5F - spot->setup.origin.y);
        spot->shares[e] = MAX(share, 1e-6F);
        total += spot->shares[e];
    }
    Footprint print = {0};
    float inverse = 1 / total;
    for (int e = 0; e < 3; e++) {
        const Vertex *corner = &triangle.mesh->surface->geometry.vertices[triangle.corners[e]];
        float share = spot->shares[e] *= inverse;
        Slope slope = spot->setup.shares[e];
        print.middle = (Uv){print.middle.u + corner->u * share, print.middle.v + corner->v * share};
        print.across =
            (Uv){print.across.u + corner->u * slope.dx, print.across.v + corner->v * slope.dx};
        print.down = (Uv){print.down.u + corner->u * slope.dy, print.down.v + corner->v * slope.dy};
        spot->corners[e] = corner;
    }
    spot->footprint = print;
}

static Footprint footprint_on(const Spot *spot, Detail detail)
{
    const UvMap *map = &spot->mesh->surface->material.details[detail].map;
    return (Footprint){uv_map_point(map, spot->footprint.middle),
                       uv_map_step(map, spot->footprint.across),
                       uv_map_step(map, spot->footprint.down)};
}

/* Returns false if the surface has no such texture. */
static bool sample_detail(const Spot *spot, Detail detail, float texel[4])
{
    if (!spot->mesh->details[detail])
        return false;
    mipmap_sample(spot->mesh->details[detail], footprint_on(spot, detail), true, texel);
    return true;
}

/*
 * A strand of hair turns right round within a pixel, and the one normal that is sampled would
 * mirror the lamp in one pixel and miss it in the next. So a quick turn counts as roughness.
 */
static void find_normal(const Spot *spot, LitPoint *point)
{
    Vec3 normal = {0};
    Vec3 across = {0};
    Vec3 down = {0};
    for (int e = 0; e < 3; e++) {
        Vec3 own = spot->corners[e]->normal;
        normal = vec_add(normal, vec_scale(own, spot->shares[e]));
        across = vec_add(across, vec_scale(own, spot->setup.shares[e].dx));
        down = vec_add(down, vec_scale(own, spot->setup.shares[e].dy));
    }
    normal = vec_unit(affine_point(spot->mesh->view, normal));
    point->normal = vec_scale(normal, spot->setup.area > 0 ? -1 : 1);

    /* A flat triangle that is smaller than a pixel tells nothing of its neighbours. */
    float of_facet = 0.1F / (1 + 2 * fabsf(spot->setup.area));
    float of_turning = 0.5F * (vec_dot(across, across) + vec_dot(down, down));
    point->scatter = fminf(of_facet + of_turning, 1);
}

/* The direction on the surface in which a coordinate grows while the other stays as it is. */
static Vec3 tangent_of(const Spot *spot, Vec3 normal, float right, float down)
{
    Slope depth = spot->setup.depth;
    Vec3 step = {right, -down, -(depth.dx * right + depth.dy * down)};
    return vec_unit(vec_sub(step, vec_scale(normal, vec_dot(step, normal))));
}

/* Bumps that average out within the pixel shorten the sampled normal, and count as roughness. */
static void apply_normal_map(const Spot *spot, const float texel[4], LitPoint *point)
{
    Footprint print = footprint_on(spot, DETAIL_NORMAL);
    float determinant = print.across.u * print.down.v - print.across.v * print.down.u;
    if (!(fabsf(determinant) > 0))
        return;
    float sign = copysignf(1, determinant);
    Vec3 along_u = tangent_of(spot, point->normal, sign * print.down.v, -sign * print.across.v);
    Vec3 along_v = tangent_of(spot, point->normal, -sign * print.down.u, sign * print.across.u);
    Vec3 bump = {2 * texel[0] - 1, 2 * texel[1] - 1, 2 * texel[2] - 1};
    Vec3 tilt = vec_add(vec_scale(along_u, bump.x), vec_scale(along_v, bump.y));
    point->normal = vec_unit(vec_add(tilt, vec_scale(point->normal, bump.z)));
    point->scatter += 2 * MAX(0.99F - vec_length(bump), 0.0F);
}

static void apply_details(const Spot *spot, LitPoint *point)
{
    Finish *finish = &point->finish;
    float texel[4];
    if (sample_detail(spot, DETAIL_NORMAL, texel))
        apply_normal_map(spot, texel, point);
    if (sample_detail(spot, DETAIL_METAL, texel)) {
        point->openness = texel[0];
        finish->roughness *= texel[1];
        finish->metal *= texel[2];
    }
    if (sample_detail(spot, DETAIL_EMISSION, texel))
        for (int c = 0; c < IMAGE_RGB; c++)
            finish->emission[c] *= texel[c] * texel[c];
    if (sample_detail(spot, DETAIL_SPECULAR, texel))
        for (int c = 0; c < IMAGE_RGB; c++)
            finish->reflectance[c] *= texel[c] * texel[c];
}

static Vec3 position_of(const Spot *spot, Triangle triangle)
{
    Vec3 position = {0};
    for (int e = 0; e < 3; e++)
        position = vec_add(position,
                           vec_scale(spot->mesh->positions[triangle.corners[e]], spot->shares[e]));
    return position;
}

void shading_of(Triangle triangle, int x, int y, float rgba[4])
{
    const RasterMesh *mesh = triangle.mesh;
    const Material *material = &mesh->surface->material;
    Spot spot;
    find_spot(&spot, triangle, x, y);
    float texel[] = {SURFACE_GREY, SURFACE_GREY, SURFACE_GREY, 1};
    if (mesh->texture)
        mipmap_sample(mesh->texture, spot.footprint, mesh->surface->bake == SLOT_NONE, texel);
    rgba[PLANE_ALPHA] = surface_alpha(mesh->surface, texel[PLANE_ALPHA]);

    LitPoint point = {.finish = material->finish, .openness = 1};
    for (int c = 0; c < IMAGE_RGB; c++) {
        float colour = texel[c] * material->colour[c];
        rgba[c] = point.colour[c] = colour * colour;
    }
    if (rgba[PLANE_ALPHA] == 0 || material->fullbright)
        return;

    find_normal(&spot, &point);
    point.lit = shadow_light_at(mesh->shadow, position_of(&spot, triangle), point.normal);
    apply_details(&spot, &point);
    light_point(&point, rgba);
    for (int c = 0; material->alpha_mode == ALPHA_EMISSIVE && c < IMAGE_RGB; c++)
        rgba[c] += (point.colour[c] - rgba[c]) * texel[PLANE_ALPHA];
}
