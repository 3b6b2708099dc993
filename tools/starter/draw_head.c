/*
 * The head is seen from the front, with the face in the middle and the back of the head spread
 * round the rim. The face is symmetrical, so `side` is the distance from its centre line.
 */
#include <math.h>

#include "tools/starter/drawings.h"
#include "tools/starter/figure.h"

#define EYE_SIDE FIGURE_EYE_SIDE
#define EYE_Y 0.5F
#define MOUTH_Y 0.715F
#define PIXEL 0.002F

static float side_of(float x)
{
    return fabsf(x - 0.5F);
}

/* 1 at the centre of an ellipse, falling to 0 at its edge. */
static float spot(float dx, float dy, float width, float height)
{
    return pattern_ease(1, 0, hypotf(dx / width, dy / height));
}

static float inside(float distance)
{
    return pattern_ease(PIXEL, -PIXEL, distance);
}

static Ink over(Ink under, Ink top, float cover)
{
    float weight = top.alpha * cover;
    float alpha = weight + under.alpha * (1 - weight);
    float share = alpha > 0 ? weight / alpha : 1;
    return (Ink){under.red + (top.red - under.red) * share,
                 under.green + (top.green - under.green) * share,
                 under.blue + (top.blue - under.blue) * share, alpha};
}

static Ink level(float value)
{
    return pattern_grey(value, 1);
}

/* An almond between two arcs. Negative inside. */
static float outside_eye(float x, float y)
{
    float across = (side_of(x) - EYE_SIDE) / 0.068F;
    float arc = 1 - across * across;
    float down = y - EYE_Y + 0.005F * across;
    return MAX(-down - 0.036F * arc, down - 0.026F * arc);
}

static float from_pupil(float x, float y)
{
    return hypotf(side_of(x) - EYE_SIDE + 0.003F, y - EYE_Y + 0.005F);
}

static float below_smile(float x, float y)
{
    return y - MOUTH_Y + 2.4F * side_of(x) * side_of(x);
}

static float outside_lips(float x, float y)
{
    float across = side_of(x) / 0.092F;
    float arc = 1 - across * across;
    float bow = 0.006F * pattern_ease(0.022F, 0, side_of(x));
    float down = below_smile(x, y);
    return MAX(-down - 0.021F * arc + bow, down - 0.032F * arc);
}

static Ink face(float x, float y)
{
    float side = side_of(x);
    float eye = outside_eye(x, y);
    float lash = y < EYE_Y ? 0.004F + 0.04F * MAX(side - 0.1F, 0.0F) : 0.0015F;
    float white = 0.98F - 0.2F * pattern_ease(-0.014F, 0, eye) * (y < EYE_Y ? 1 : 0.3F);
    Ink ink = {0.76F, 0.36F, 0.35F, 0.7F * inside(outside_lips(x, y))};
    ink = over(ink, (Ink){0.35F, 0.12F, 0.12F, 0.85F},
               inside(fabsf(below_smile(x, y)) - 0.0015F) * pattern_ease(0.104F, 0.09F, side));
    ink = over(ink, (Ink){0.35F, 0.17F, 0.13F, 0.7F},
               spot(side - 0.022F, y - 0.633F, 0.018F, 0.011F));
    ink = over(ink, (Ink){0.13F, 0.08F, 0.07F, 0.95F}, inside(eye - lash));
    return over(ink, level(white), inside(eye));
}

static Ink face_irises(float x, float y)
{
    float radius = from_pupil(x, y);
    float grey =
        pattern_ease(0.011F, 0.014F, radius) * (1 - 0.65F * pattern_ease(0.022F, 0.03F, radius));
    float glint = spot(fmodf(x - 0.5F + 2 * EYE_SIDE, 2 * EYE_SIDE) - EYE_SIDE + 0.01F,
                       y - EYE_Y + 0.015F, 0.009F, 0.009F);
    return pattern_grey(grey, inside(radius - FIGURE_IRIS) * inside(outside_eye(x, y)) *
                                  (1 - MIN(2 * glint, 1.0F)));
}

static Ink head_shading(float x, float y)
{
    float side = side_of(x);
    float sockets = 0.16F * spot(side - EYE_SIDE + 0.01F, y - EYE_Y + 0.02F, 0.11F, 0.07F);
    float nose = 0.13F * spot(side - 0.04F, y - 0.59F, 0.028F, 0.085F) +
                 0.2F * spot(side, y - 0.645F, 0.06F, 0.022F);
    float chin = 0.12F * spot(side, y - 0.765F, 0.07F, 0.022F);
    float jaw = 0.14F * pattern_ease(0.3F, 0.44F, hypotf(side * 1.08F, y - 0.5F));
    return level(sockets + nose + chin + jaw);
}

static Ink lips(float x, float y)
{
    return level(inside(outside_lips(x, y) + PIXEL));
}

static Ink cheeks(float x, float y)
{
    return level(spot(side_of(x) - 0.19F, y - 0.63F, 0.15F, 0.12F));
}

static Ink freckles(float x, float y)
{
    float specks = pattern_ease(0.72F, 0.95F, pattern_noise(130 * x + 40 * y, 130 * y - 40 * x));
    return level(specks * MIN(2 * spot(side_of(x), y - 0.595F, 0.32F, 0.075F), 1.0F));
}

static Ink eyebrows(float x, float y)
{
    float across = (side_of(x) - 0.142F) / 0.1F;
    float arch = 0.41F + 0.026F * (across - 0.15F) * (across - 0.15F);
    float thickness = 0.022F - 0.007F * MIN(across, 1.0F);
    float cover = 1 - hypotf((y - arch) / thickness, across * across * across);
    return level(cover * (1 + 0.25F * pattern_noise(90 * x, 260 * y)));
}

static float bristles(float x, float y)
{
    return 0.8F + 0.3F * pattern_noise(240 * x, 70 * y);
}

static Ink moustache(float x, float y)
{
    return level(
        1.3F *
        spot(side_of(x), below_smile(x, y) + 0.04F - 5 * side_of(x) * side_of(x), 0.15F, 0.036F) *
        bristles(x, y));
}

static Ink beard(float x, float y)
{
    float jaw = pattern_ease(0.22F, 0.36F, hypotf(side_of(x), y - 0.5F));
    return level(jaw * pattern_ease(0.52F, 0.64F, y) * bristles(x, y));
}

/* Hair frames the face from a parting left of centre, and leaves the chin and throat bare. */
static Ink scalp(float x, float y)
{
    float from_parting = fabsf(x - 0.42F);
    float hairline = 0.21F + 0.55F * from_parting - 0.35F * from_parting * from_parting;
    float temples = 0.345F + 0.9F * powf(MAX(y - 0.62F, 0.0F), 1.5F) - side_of(x);
    float angle = atan2f(x - 0.42F, y - 0.12F);
    float radius = hypotf(x - 0.42F, y - 0.12F);
    float strands = 0.6F * pattern_noise(70 * angle + 60 * radius * angle, 5 * radius) +
                    0.4F * pattern_noise(16 * angle + 14 * radius * angle, 3 * radius);
    return pattern_grey(0.6F + 0.4F * strands,
                        inside(MIN(y - hairline, temples) + 0.012F * (0.5F - strands)));
}

static Ink head_outline(float x, float y)
{
    return level(inside(hypotf(x - 0.5F, y - 0.5F) - 0.497F));
}

static Ink eye_white(float x, float y)
{
    float rim = pattern_ease(0.25F, 0.6F, hypotf(x - 0.5F, y - 0.5F));
    return (Ink){0.98F - 0.06F * rim, 0.97F - 0.14F * rim, 0.96F - 0.14F * rim, 1};
}

const Drawing drawings_of_head[] = {
    {"face.tga", face, IMAGE_RGBA},
    {"face_irises.tga", face_irises, IMAGE_RGBA},
    {"head_shading.tga", head_shading, IMAGE_GREY},
    {"lips.tga", lips, IMAGE_GREY},
    {"cheeks.tga", cheeks, IMAGE_GREY},
    {"freckles.tga", freckles, IMAGE_GREY},
    {"eyebrows.tga", eyebrows, IMAGE_GREY},
    {"moustache.tga", moustache, IMAGE_GREY},
    {"beard.tga", beard, IMAGE_GREY},
    {"scalp.tga", scalp, IMAGE_RGBA},
    {"head_outline.tga", head_outline, IMAGE_GREY},
    {"eye_white.tga", eye_white, IMAGE_RGB},
    {0},
};
