#include "body/render/light.h"

/* The lamps are large: their light wraps past the horizon, and no highlight is a point. */
#define WRAP 0.25F
#define LAMP_SPREAD 0.012F

/* Walls throw this much of the key lamp's light into its shadows. */
#define BOUNCE 0.22F

typedef struct {
    Vec3 direction;
    Vec3 halfway; /* between that and the eye, which is the same for every pixel */
    float colour[3];
} Lamp;

/* A warm key from above left, a cool fill from the right, and a rim from behind. */
enum { LAMP_KEY, LAMP_FILL, LAMP_RIM, LAMP_COUNT };
static const Lamp lamps[LAMP_COUNT] = {
    {{-0.45F, 0.5F, 0.74F}, {-0.2412F, 0.268F, 0.9327F}, {0.7F, 0.685F, 0.655F}},
    {{0.8F, 0, 0.6F}, {0.4472F, 0, 0.8944F}, {0.15F, 0.16F, 0.17F}},
    {{0.72F, 0.48F, -0.5F}, {0.7204F, 0.4803F, 0.5003F}, {0.24F, 0.25F, 0.27F}},
};

/* GGX's share of facets that mirror the lamp. `spread` is the fourth power of the roughness. */
static float highlight_of(const Lamp *lamp, Vec3 normal, float spread)
{
    float cosine = MAX(vec_dot(normal, lamp->halfway), 0.0F);
    float facets = cosine * cosine * (spread - 1) + 1;
    return spread / (4 * facets * facets * lamp->halfway.z);
}

/* The room has a bright ceiling and a dark floor, which a rough surface blurs. */
static float room_in_mirror(Vec3 normal, float roughness)
{
    float height = 2 * normal.z * normal.y;
    float sharp = CLAMP(0.42F + 1.5F * height, 0.1F, 0.85F);
    float blurred = 0.36F + 0.2F * normal.y - 0.12F * normal.x;
    return sharp + (blurred - sharp) * roughness;
}

void light_point(const LitPoint *point, float rgb[3])
{
    Vec3 normal = point->normal;
    const Finish *finish = &point->finish;
    float squared = finish->roughness * finish->roughness;
    float spread = MIN(squared * squared + LAMP_SPREAD + point->scatter, 1.0F);
    float blur = MIN(finish->roughness + point->scatter, 1.0F);
    float room = point->openness * (0.19F + 0.06F * normal.y);
    float mirrored = point->openness * room_in_mirror(normal, blur);

    float diffuse[] = {room, room, room};
    float glossy[] = {mirrored, mirrored, mirrored};
    for (int i = 0; i < LAMP_COUNT; i++) {
        float facing = vec_dot(normal, lamps[i].direction);
        float seen = i == LAMP_KEY ? point->lit : 1;
        float wrapped = MAX(facing + WRAP, 0.0F) / (1 + WRAP) * (BOUNCE + (1 - BOUNCE) * seen);
        float highlight = MAX(facing, 0.0F) * seen * highlight_of(&lamps[i], normal, spread);
        for (int c = 0; c < 3; c++) {
            diffuse[c] += lamps[i].colour[c] * wrapped;
            glossy[c] += lamps[i].colour[c] * highlight;
        }
    }

    /* Every surface mirrors more at its outline. */
    float edge = 1 - CLAMP(normal.z, 0.0F, 1.0F);
    float sheen = 0.2F * (1 - blur) * edge * edge * edge * mirrored;
    for (int c = 0; c < 3; c++) {
        float colour = point->colour[c];
        float reflectance =
            finish->reflectance[c] + (colour - finish->reflectance[c]) * finish->metal;
        rgb[c] = colour * (1 - finish->metal) * diffuse[c] + reflectance * glossy[c] + sheen +
                 finish->emission[c];

        /* A pixel is a mean, in which nothing may count for more than white. */
        rgb[c] = MIN(rgb[c], 1.0F);
    }
}

void light_develop(const float sum[4], const uint8_t background[4], uint8_t bytes[4])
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
