/*
 * The shapes of the starter's meshes. Each is given for its left side, and mirrored for its right.
 */
#include "image/pattern.h"
#include "tools/starter/bones.h"
#include "tools/starter/figure.h"
#include "tools/starter/model.h"

#define PI ((float)M_PI)
#define HEAD_CENTRE ((Vec3){0.012F, 0, 1.662F})
#define HEAD_RADII ((Vec3){0.1F, 0.088F, 0.116F})

/* Places in the expanded lists of joints. The right limb's come so many later. */
enum { AT_PELVIS = 1, AT_HIP = 2, AT_SHOULDER = 7, RIGHT_LEG = 4, RIGHT_ARM = 5, AT_HEAD = 1 };

static float between(float from, float to, float part)
{
    return from + (to - from) * part;
}

static float bump(float x, float y, float width, float height)
{
    return pattern_ease(1, 0, hypotf(x / width, y / height));
}

static float facing(Variant variant)
{
    return variant.back ? -1 : 1;
}

/* Front and back alike are drawn with the figure's left to the right. */
static Spot in_texture(Spot spot, void (*place)(FigurePoint, float *, float *), FigurePoint point,
                       Variant variant)
{
    point.side *= variant.right ? -1 : 1;
    place(point, &spot.x, &spot.y);
    return spot;
}

/*
 * The trunk's cross-section, from the middle of the front at angle 0 to the side at a right angle.
 */
static Vec3 round_trunk(float angle, float height, Variant variant)
{
    float width = figure_trunk(height);
    float depth = MIN(0.05F + 0.3F * width, 1.05F * width) +
                  (variant.back ? 0.02F * bump(0, height - 0.93F, 1, 0.14F) : 0);
    float fat = variant.form[FORM_FAT] * 0.05F * bump(0, height - 1.1F, 1, 0.42F);
    return (Vec3){facing(variant) * (depth + fat * (variant.back ? 0.6F : 1.4F)) * cosf(angle),
                  (width + fat) * sinf(angle), height};
}

static Spot trunk(float s, float t, Variant variant)
{
    float height = between(FIGURE_WAIST, FIGURE_NECK_TOP, t);
    Vec3 at = round_trunk(s * PI / 2, height, variant);
    float loose = 1 + 0.07F * variant.form[FORM_LOOSE] * bump(0, height - 1.2F, 1, 0.14F);
    at = vec_times(at, (Vec3){loose, loose, 1});
    float side = figure_trunk(height) * sinf(s * PI / 2);
    if (!variant.back)
        at.x +=
            0.06F * variant.form[FORM_BREASTS] * bump(side - 0.062F, height - 1.32F, 0.088F, 0.1F);
    float weight = AT_PELVIS + pattern_ease(FIGURE_WAIST, 1.16F, height) +
                   pattern_ease(1.18F, 1.34F, height) + pattern_ease(1.48F, 1.55F, height);
    return in_texture((Spot){at, .weight = weight}, figure_upper_place,
                      (FigurePoint){variant.back, side, height}, variant);
}

/* From a ball in the shoulder to a mitten, palm down. */
static Spot arm(float s, float t, Variant variant)
{
    float ball = figure_arm(0);
    float along = between(-ball, FIGURE_ARM_LENGTH, (s + pattern_ease(0, 1, s)) / 2);
    float tip = pattern_ease(FIGURE_ARM_LENGTH, FIGURE_ARM_LENGTH - 0.012F, along);
    float radius =
        along < 0 ? sqrtf(MAX(ball * ball - along * along, 0.0F)) : figure_arm(along) * sqrtf(tip);
    float flat = between(1, 0.42F, pattern_ease(FIGURE_WRIST - 0.02F, FIGURE_WRIST + 0.07F, along));
    float angle = (t - 0.5F) * PI;
    float thumb = variant.back ? 0 : 0.022F * bump(along - 0.575F, angle, 0.04F, 1.1F);
    float grown =
        radius * (1 + 0.25F * variant.form[FORM_FAT] * pattern_ease(FIGURE_WRIST, 0.1F, along));
    Spot spot = {
        {facing(variant) * grown * cosf(angle) + thumb, FIGURE_SHOULDER_OFFSET + along,
         FIGURE_SHOULDER_HEIGHT + grown * flat * sinf(angle)},
        .weight = (float)(AT_SHOULDER + (variant.right ? RIGHT_ARM : 0)) +
                  pattern_ease(BONES_ELBOW - 0.04F, BONES_ELBOW + 0.04F, along) +
                  pattern_ease(FIGURE_WRIST - 0.03F, FIGURE_WRIST + 0.03F, along),
    };
    return in_texture(spot, figure_upper_place,
                      figure_arm_point(variant.back, along, 0.9F * radius * sinf(angle)), variant);
}

/* Round below the crotch. Above it, half of the hips, closed by a wall down the middle. */
static Spot leg(float s, float t, Variant variant)
{
    const float wall = 0.25F;
    float height = between(0.045F, FIGURE_WAIST, t);
    float angle = (s - 0.5F) * PI;
    float radius = figure_leg(height);
    float grown = radius * (1 + 0.3F * variant.form[FORM_FAT] * pattern_ease(0.1F, 0.8F, height)) +
                  0.016F * variant.form[FORM_LOOSE] * pattern_ease(0.85F, 0.4F, height);
    Vec3 thigh = {facing(variant) * grown * cosf(angle), FIGURE_HIP_OFFSET + grown * sinf(angle),
                  height};

    float round = MAX(s - wall, 0.0F) / (1 - wall) * PI / 2;
    Vec3 hips = round_trunk(round, height, variant);
    hips.x *= MIN(s / wall, 1.0F);
    float joined = pattern_ease(0.76F, 0.93F, height);
    float side = between(FIGURE_HIP_OFFSET + radius * sinf(angle),
                         figure_trunk(height) * sinf(round), joined);
    Spot spot = {vec_mix(thigh, hips, joined),
                 .weight = (float)(AT_PELVIS + (variant.right ? RIGHT_LEG : 0)) +
                           pattern_ease(1.0F, 0.82F, height) +
                           pattern_ease(BONES_KNEE + 0.06F, BONES_KNEE - 0.06F, height) +
                           pattern_ease(0.13F, 0.06F, height)};
    return in_texture(spot, figure_lower_place, (FigurePoint){variant.back, side, height}, variant);
}

/* An egg from heel to toe, higher at the ankle, with a flat sole. */
static Spot foot(float s, float t, Variant variant)
{
    float along = -cosf(t * PI);
    float girth = powf(MAX(sinf(t * PI), 0.0F), 0.6F);
    float angle = s * 2 * PI;
    float up = -cosf(angle) * girth;
    Vec3 at = {
        0.058F + 0.118F * along, FIGURE_HIP_OFFSET + 0.043F * girth * sinf(angle),
        0.02F + up * (up > 0 ? between(0.085F, 0.03F, pattern_ease(-0.6F, 0.6F, along)) : 0.02F)};
    Spot spot = {at, .weight = (float)(AT_HIP + 2 + (variant.right ? RIGHT_LEG : 0))};
    return in_texture(
        spot, figure_lower_place,
        (FigurePoint){false, FIGURE_HIP_OFFSET + 0.025F * sinf(angle), 0.01F - 0.04F * along},
        variant);
}

static Spot skirt(float s, float t, Variant variant)
{
    float height = between(0.12F, FIGURE_WAIST, t);
    float flare = 0.008F + 0.018F * pattern_ease(FIGURE_WAIST, 0.95F, height) +
                  0.13F * MAX(0.93F - height, 0.0F) * (1 + 0.1F * cosf(8 * PI * s));
    float angle = s * PI / 2;
    Vec3 at = round_trunk(angle, MAX(height, 0.93F), variant);
    at = (Vec3){at.x + facing(variant) * flare * cosf(angle), at.y + flare * sinf(angle), height};
    float round = (variant.back ? 2 - s : s) / 4;
    return (Spot){at, 0.5F + (variant.right ? -round : round), 1 - t, AT_PELVIS};
}

/* How far from the texture's centre a point of the head lies, by its angle from the nose. */
static float spread(float angle)
{
    return 0.27F * sinf(MIN(angle, PI / 2)) + 0.22F * angle / PI;
}

static Vec3 on_head(float angle, float round, const float *form)
{
    Vec3 way = {cosf(angle), sinf(angle) * sinf(round), sinf(angle) * cosf(round)};
    float x = spread(angle) * sinf(round);
    float y = -spread(angle) * cosf(round);
    float low = pattern_ease(-0.1F, -1.1F, way.z);
    Vec3 at = vec_times(way, HEAD_RADII);
    at.y *= 1 - low * (0.22F - 0.16F * form[FORM_JAW]);
    at.x += low * (0.026F + 0.008F * form[FORM_JAW]);
    at.x += (0.015F + 0.006F * form[FORM_NOSE]) *
            bump(x, y - 0.108F, 0.062F, y < 0.108F ? 0.17F : 0.05F);
    return vec_add(HEAD_CENTRE, at);
}

/* Rings round the line from the nose to the back of the head, closest together on the face. */
static Spot head(float s, float t, Variant variant)
{
    float angle = PI * s * (0.45F + 0.55F * s);
    float round = PI * (1 - t);
    return (Spot){on_head(angle, round, variant.form),
                  0.5F + (variant.right ? -1.0F : 1.0F) * spread(angle) * sinf(round),
                  0.5F - spread(angle) * cosf(round), AT_HEAD};
}

/* A lens just proud of the painted eye, measured from the eye's joint. */
static Spot eye(float s, float t, Variant variant)
{
    float across = 2 * s - 1;
    float x = FIGURE_EYE_SIDE + 0.064F * across;
    float y = between(0.023F, -0.032F, t) * (1 - 0.98F * across * across) - 0.005F * across;
    float angle = 0;
    for (int i = 0; i < 20; i++)
        angle += 2 * (hypotf(x, y) - spread(angle));
    Vec3 at = vec_add(on_head(angle, atan2f(x, -y), variant.form), (Vec3){0.0008F, 0.0003F, 0});
    float zoom = 0.21F / FIGURE_IRIS;
    return (Spot){vec_sub(at, vec_add((Vec3){0, 0, BONES_HEAD_HEIGHT}, BONES_LEFT_EYE)),
                  0.5F + zoom * (x - FIGURE_EYE_SIDE + 0.003F), 0.5F + zoom * (y + 0.005F)};
}

/*
 * Strands from the crown: over the skull to a fringe in front, and on down at the sides and back.
 */
static Spot hair(float s, float t, Variant variant)
{
    float round = s * PI;
    float long_side = pattern_ease(RADIANS(38), RADIANS(80), round);
    float reach = between(RADIANS(56) + 0.2F * round,
                          RADIANS(112) + 1.1F * variant.form[FORM_LENGTH], long_side) *
                  (1 - t);
    float down = MIN(reach, PI / 2);
    float thick =
        0.005F + 0.012F * variant.form[FORM_VOLUME] * pattern_ease(0, 0.5F, t + long_side);
    Vec3 way = {sinf(down) * cosf(round), sinf(down) * sinf(round), cosf(down)};
    Vec3 at = vec_times(way, vec_add(HEAD_RADII, (Vec3){thick, thick, thick}));
    at.z -= (reach - down) * HEAD_RADII.z;
    return (Spot){vec_add(HEAD_CENTRE, at), between(1, 0.15F, t),
                  variant.right ? 0.5F - s / 2 : 0.5F + s / 2, AT_HEAD};
}

/* clang-format off */
const Model models[] = {
    {"avatar_head", true, {{head, 40, 24, false, true, true}}, {"mHead"},
     {{"Nose_Size", FORM_NOSE}, {"Male_Head", FORM_JAW}}},
    {"avatar_hair", true, {{hair, 28, 16, false, true, true}}, {"mHead"},
     {{"Hair_Volume", FORM_VOLUME}, {"Hair_Back_Length", FORM_LENGTH}}},
    {"avatar_eye_left", false, {{eye, 10, 4, false, true, false}}},
    {"avatar_eye_right", false, {{eye, 10, 4, false, false, true}}},
    {"avatar_upper_body", true, {{trunk, 12, 44, true, true, true}, {arm, 48, 8, true, true, true}},
     {"mPelvis", "mTorso", "mChest", "mNeck", "mCollarLeft", "mShoulderLeft", "mElbowLeft",
      "mWristLeft", "mCollarRight", "mShoulderRight", "mElbowRight", "mWristRight"},
     {{"Breast_Size", FORM_BREASTS}, {"Fat_Torso", FORM_FAT},
      {"Displace_Loose_Upperbody", FORM_LOOSE}}},
    {"avatar_lower_body", true, {{leg, 16, 44, true, true, true}, {foot, 16, 12, false, true, true}},
     {"mPelvis", "mHipLeft", "mKneeLeft", "mAnkleLeft", "mHipRight", "mKneeRight", "mAnkleRight"},
     {{"Fat_Legs", FORM_FAT}, {"Displace_Loose_Lowerbody", FORM_LOOSE}}},
    {"avatar_skirt", true, {{skirt, 16, 24, true, true, true}}, {"mPelvis"},
     {{"Fat_Skirt", FORM_FAT}}},
    {0},
};
/* clang-format on */
