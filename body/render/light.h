/* Soft studio light that turns with the camera. A gamma of 2 stands in for sRGB. */
#pragma once

#include <stdint.h>

#include "core/base/macros.h"
#include "core/base/vector.h"

/* Light that wraps a little past the horizon, as from a large lamp. */
static inline float light_from(Vec3 normal, Vec3 lamp)
{
    float facing = (vec_dot(normal, lamp) + 0.3F) / 1.3F;
    return MAX(facing, 0.0F);
}

/*
 * From a texture's colour to linear light: a warm key from above left, a cool fill, and the room.
 * What is `unlit`, from 0 to 1, shines by itself.
 */
static inline void light_surface(Vec3 normal, float unlit, float rgb[3])
{
    float key = 0.72F * light_from(normal, (Vec3){-0.45F, 0.5F, 0.74F});
    float fill = 0.2F * light_from(normal, (Vec3){0.8F, 0, 0.6F});
    float room = 0.22F + 0.08F * normal.y;
    float light[] = {room + key + 0.9F * fill, room + 0.98F * key + 0.95F * fill,
                     room + 0.94F * key + fill};
    for (int c = 0; c < 3; c++)
        rgb[c] *= rgb[c] * (light[c] + (1 - light[c]) * unlit);
}

/* From linear light, multiplied by its alpha, over a background, to bytes with straight alpha. */
static inline void light_develop(const float sum[4], const uint8_t background[4], uint8_t bytes[4])
{
    float behind = (1 - MIN(sum[3], 1.0F)) * (float)background[3] / 255;
    float alpha = sum[3] + behind;
    for (int c = 0; c < 3; c++) {
        float ground = (float)background[c] / 255;
        float linear = alpha > 0 ? (sum[c] + ground * ground * behind) / alpha : 0;
        bytes[c] = (uint8_t)(255 * sqrtf(CLAMP(linear, 0.0F, 1.0F)) + 0.5F);
    }
    bytes[3] = (uint8_t)(255 * MIN(alpha, 1.0F) + 0.5F);
}
