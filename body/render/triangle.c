#include "body/render/triangle.h"

#include "body/render/light.h"

/* The pixel's centre may lie outside, so the nearest point within is taken. */
static Vertex point_at(const Vertex *const corners[3], const TriangleSetup *setup, int x, int y)
{
    float shares[3];
    float total = 0;
    for (int e = 0; e < 3; e++) {
        float share = slope_at(setup->shares[e], (float)x + 0.5F - setup->origin.x,
                               (float)y + 0.5F - setup->origin.y);
        shares[e] = MAX(share, 1e-6F);
        total += shares[e];
    }
    Vertex point = {0};
    float inverse = 1 / total;
    for (int e = 0; e < 3; e++) {
        float share = shares[e] * inverse;
        point.normal = vec_add(point.normal, vec_scale(corners[e]->normal, share));
        point.u += corners[e]->u * share;
        point.v += corners[e]->v * share;
    }
    return point;
}

static float texture_area(const Vertex *const corners[3])
{
    return (corners[1]->u - corners[0]->u) * (corners[2]->v - corners[0]->v) -
           (corners[1]->v - corners[0]->v) * (corners[2]->u - corners[0]->u);
}

static float alpha_of(const Material *material, float of_texture)
{
    float alpha = material->colour[PLANE_ALPHA] * of_texture;
    if (material->alpha_mode == ALPHA_MASK)
        return alpha >= material->cutoff ? 1 : 0;
    return material->alpha_mode == ALPHA_BLEND ? alpha : 1;
}

void triangle_shade(Triangle triangle, int x, int y, float rgba[4])
{
    const Surface *surface = triangle.mesh->surface;
    const Material *material = &surface->material;
    const Vertex *vertices = surface->geometry.vertices;
    const Vertex *const corners[] = {&vertices[triangle.corners[0]], &vertices[triangle.corners[1]],
                                     &vertices[triangle.corners[2]]};
    TriangleSetup setup = triangle_set_up(triangle);
    Vertex point = point_at(corners, &setup, x, y);

    float texel[] = {SURFACE_GREY, SURFACE_GREY, SURFACE_GREY, 1};
    if (triangle.mesh->texture) {
        const Image *level =
            mipmap_level(triangle.mesh->texture, fabsf(texture_area(corners) / setup.area));
        mipmap_sample(level, point.u, point.v, surface->bake == SLOT_NONE, texel);
    }
    for (int c = 0; c < IMAGE_RGB; c++)
        rgba[c] = texel[c] * material->colour[c];
    rgba[PLANE_ALPHA] = alpha_of(material, texel[PLANE_ALPHA]);
    if (rgba[PLANE_ALPHA] == 0)
        return;

    float unlit = material->alpha_mode == ALPHA_EMISSIVE ? texel[PLANE_ALPHA] : 0;
    Vec3 normal = vec_unit(affine_point(triangle.mesh->view, point.normal));
    light_surface(vec_scale(normal, setup.area > 0 ? -1 : 1), material->fullbright ? 1 : unlit,
                  rgba);
}
