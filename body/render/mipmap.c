#include "body/render/mipmap.h"

#include <math.h>

#include "bake/compose/kernels.h"

Image *mipmap_halve(const Image *image)
{
    const Kernels *kernels = kernels_for(cpu_level());
    ImageShape from = image->shape;
    ImageShape to = {MAX(from.width / 2, 1), MAX(from.height / 2, 1),
                     MIN(from.channels, IMAGE_RGBA)};
    Image *half = image_new(to);
    for (int c = 0; c < to.channels; c++) {
        for (int y = 0; y < to.height; y++) {
            const uint8_t *above = image->planes[c] + 2 * y * from.width;
            const uint8_t *below = from.height > 1 ? above + from.width : above;
            if (from.width > 1)
                kernels->halve(half->planes[c] + y * to.width, above, below, (size_t)to.width);
            else
                half->planes[c][y] = (uint8_t)((*above + *below + 1) / 2);
        }
    }
    return half;
}

const Mipmap *mipmap_new(Arena *arena, const Image *image)
{
    Mipmap *mipmap = ARENA_NEW(arena, Mipmap);
    mipmap->levels[mipmap->count++] = image;
    while (image_area(image->shape) > 1) {
        image = shared_give(arena, mipmap_halve(image));
        mipmap->levels[mipmap->count++] = image;
    }
    return mipmap;
}

/* The two texels on either side of a coordinate, and how far it is towards the second. */
typedef struct {
    int first, second;
    float towards;
} Straddle;

/* The part after the point. What is too large to have one, or is no number, has none. */
static float fraction_of(float coordinate)
{
    if (!(fabsf(coordinate) < 1e6F))
        return 0;
    float part = coordinate - (float)(int)coordinate;
    return part < 0 ? part + 1 : part;
}

static inline Straddle straddle(float coordinate, int size, bool tiles)
{
    bool is_at_edge = !tiles && coordinate > -0.01F && coordinate < 1.01F;
    float position = (is_at_edge ? coordinate : fraction_of(coordinate)) * (float)size - 0.5F;
    if (!tiles)
        position = CLAMP(position, 0.0F, (float)size - 1);
    int second = (int)(position + 1);
    float towards = position + 1 - (float)second;
    return (Straddle){second > 0 ? second - 1 : size - 1, second < size ? second : 0, towards};
}

/* The compiler's own vector, of red, green, blue and alpha. */
typedef float Texel __attribute__((vector_size(4 * sizeof(float))));
typedef int32_t TexelBytes __attribute__((vector_size(4 * sizeof(int32_t))));

/* A level's planes. One that has no alpha has its red there, which is not used. */
typedef struct {
    const uint8_t *red, *green, *blue, *alpha;
    int width, height;
} Level;

static inline Texel texel_at(const Level *level, int at)
{
    TexelBytes bytes = {level->red[at], level->green[at], level->blue[at], level->alpha[at]};
    return __builtin_convertvector(bytes, Texel);
}

static inline Texel sample_row(const Level *level, int row, Straddle x)
{
    Texel first = texel_at(level, row * level->width + x.first);
    return first + (texel_at(level, row * level->width + x.second) - first) * x.towards;
}

static inline Texel sample_bilinear(const Level *level, Uv point, bool tiles)
{
    Straddle x = straddle(point.u, level->width, tiles);
    Straddle y = straddle(1 - point.v, level->height, tiles);
    Texel above = sample_row(level, y.first, x);
    return above + (sample_row(level, y.second, x) - above) * y.towards;
}

static float length_in_texels(Uv step, ImageShape shape)
{
    float across = step.u * (float)shape.width;
    float down = step.v * (float)shape.height;
    return sqrtf(across * across + down * down);
}

static Level level_of(const Image *image)
{
    const uint8_t *alpha = image_alpha_plane(image);
    return (Level){image_colour_plane(image, 0), image_colour_plane(image, 1),
                   image_colour_plane(image, 2), alpha ? alpha : image->planes[0],
                   image->shape.width,           image->shape.height};
}

/*
 * Samples at every texel along a step of that many texels. A box of one pixel would let fine
 * stripes through as moire, so it is smeared by up to a pixel more, which makes it a tent.
 */
static Texel sample_along(const Level *level, Uv middle, Uv step, float texels, float smear,
                          bool tiles)
{
    float width = 1 + smear;
    int taps = (int)(texels * width + 0.8F);
    Texel sum = {0};
    float total = 0;
    for (int tap = 0; tap < taps; tap++) {
        float along = (((float)tap + 0.5F) / (float)taps - 0.5F) * width;
        float weight = MIN(width / 2 - fabsf(along), smear);
        Uv point = {middle.u + step.u * along, middle.v + step.v * along};
        sum += sample_bilinear(level, point, tiles) * weight;
        total += weight;
    }
    return sum / total;
}

/*
 * The level suits the footprint's shorter side, as far as a few taps can cover the longer one. So
 * strands that are squeezed together average out, and stay sharp along their length.
 */
void mipmap_sample(const Mipmap *mipmap, Footprint footprint, bool tiles, float rgba[4])
{
    static const float texels_of_a_tap = 1.2F;
    static const float most_texels_across = 1.7F;
    static const float most_texels_along = 3.5F;
    float across = length_in_texels(footprint.across, mipmap->levels[0]->shape);
    float down = length_in_texels(footprint.down, mipmap->levels[0]->shape);
    float longer = MAX(across, down);
    float shorter = MIN(across, down);
    int index = 0;
    for (;
         index + 1 < mipmap->count && (shorter > most_texels_across || longer > most_texels_along);
         index++) {
        longer /= 2;
        shorter /= 2;
    }

    Level level = level_of(mipmap->levels[index]);
    Texel mean;
    if (longer > texels_of_a_tap && longer <= most_texels_along)
        mean = sample_along(&level, footprint.middle,
                            across > down ? footprint.across : footprint.down, longer,
                            1.01F - shorter / longer, tiles);
    else
        mean = sample_bilinear(&level, footprint.middle, tiles);
    for (int c = 0; c < IMAGE_RGBA; c++)
        rgba[c] = mean[c] / UINT8_MAX;
    if (!image_alpha_plane(mipmap->levels[index]))
        rgba[PLANE_ALPHA] = 1;
}

float mipmap_rough_alpha(const Mipmap *mipmap, Uv point)
{
    enum { LEVELS_FROM_THE_LAST = 7 }; /* that one has 64 texels a side */
    const Image *image = mipmap->levels[MAX(mipmap->count - LEVELS_FROM_THE_LAST, 0)];
    const uint8_t *alpha = image_alpha_plane(image);
    if (!alpha)
        return 1;
    int x = straddle(point.u, image->shape.width, true).first;
    int y = straddle(1 - point.v, image->shape.height, true).first;
    return (float)alpha[y * image->shape.width + x] / UINT8_MAX;
}
