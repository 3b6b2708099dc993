/*
 * The key lamp's shadows, as a variance shadow map: each cell has the mean and the spread of the
 * depths at which light is stopped near it. So one look-up gives a soft edge.
 */
#pragma once

#include "body/render/triangle.h"
#include "core/base/pool.h"

size_t shadow_bytes(void); /* that shadow_cast() takes */

/* Returns NULL at the deadline. Points are in pixels, as the meshes' positions are. */
const Shadow *shadow_cast(Arena *arena, const RasterMesh *meshes, size_t count, ImageShape picture,
                          Pool *pool);

/* How much of the lamp a point sees, from 0 to 1. Its normal has Y up and Z towards the eye. */
float shadow_light_at(const Shadow *shadow, Vec3 point, Vec3 normal);
