#include "bake/asset/stand_ins.h"

#include <math.h>

Ink stand_in_iris(float x, float y)
{
    const float edge = 0.21F;
    const float pupil = 0.075F;
    float dx = x - 0.5F;
    float dy = y - 0.5F;
    float radius = MAX(sqrtf(dx * dx + dy * dy), 0.001F);
    float fibres = 0.6F * pattern_noise(14 * dx / radius + 6 * radius, 14 * dy / radius) +
                   0.4F * pattern_noise(37 * dx / radius, 37 * dy / radius + 20 * radius);
    float grey = (0.5F + 0.5F * fibres) * (1 - 0.75F * pattern_ease(edge - 0.035F, edge, radius)) *
                 pattern_ease(pupil - 0.006F, pupil + 0.01F, radius);
    return pattern_grey(grey, pattern_ease(edge + 0.008F, edge - 0.004F, radius));
}

/* Strands run from side to side and thin out at both ends, as Linden's hair mesh expects. */
Ink stand_in_hair(float x, float y)
{
    float strand = y + 0.03F * pattern_noise(3 * x, 4 * y);
    float shade = 0.5F * pattern_noise(2 * x, 110 * strand) +
                  0.3F * pattern_noise(3 * x, 37 * strand) +
                  0.2F * pattern_noise(2 * x + 9, 9 * strand);
    float tip = 0.07F * pattern_noise(x < 0.5F ? 20 : 40, 70 * strand);
    return pattern_grey(0.5F + 0.45F * shade, pattern_ease(tip, tip + 0.04F, MIN(x, 1 - x)));
}
