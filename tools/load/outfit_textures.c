#include "tools/load/outfit_textures.h"

#include <math.h>

#include "core/base/pool.h"
#include "image/jpeg2000/codestream.h"
#include "image/jpeg2000/openjpeg/openjpeg_encoder.h"
#include "image/pattern.h"
#include "tools/load/seeded.h"

/* In pixels: the folds of cloth, and its threads. */
#define FOLD_SIZE 90.0F
#define THREAD_SIZE 2.5F

typedef struct {
    uint32_t seed;
    int side;
    Blob *files[FACE_COUNT];
    Error errors[FACE_COUNT];
} Loom;

static bool takes_texture(int face)
{
    WearableType type = face_owner(face);
    return type != WEARABLE_NONE &&
           (wearable_type_is_body_part(type) || wearable_type_is_cloth(type));
}

static float choose(const Loom *loom, int face, uint32_t purpose)
{
    return (float)(seeded_number(loom->seed, (uint32_t)face, purpose) % 1000) / 1000;
}

/* Garments and hair have alpha, which thins in places. Cloth is light, for its tint to colour. */
static Image *draw(const Loom *loom, int face)
{
    WearableType type = face_owner(face);
    bool is_opaque = type == WEARABLE_SKIN || type == WEARABLE_EYES;
    Image *image =
        image_new((ImageShape){loom->side, loom->side, is_opaque ? IMAGE_RGB : IMAGE_RGBA});
    float offset = 1000 * choose(loom, face, 0);
    float colour[IMAGE_RGB];
    for (int c = 0; c < IMAGE_RGB; c++)
        colour[c] =
            type == WEARABLE_SKIN ? 235 - 35 * (float)c : 190 + 65 * choose(loom, face, 1 + c);
    for (int y = 0, i = 0; y < loom->side; y++) {
        for (int x = 0; x < loom->side; x++, i++) {
            float fold = pattern_noise((float)x / FOLD_SIZE + offset, (float)y / FOLD_SIZE);
            float thread = pattern_noise((float)x / THREAD_SIZE, (float)y / THREAD_SIZE + offset);
            float light = 0.7F + 0.24F * fold + 0.06F * thread;
            for (int c = 0; c < IMAGE_RGB; c++)
                image->planes[c][i] = (uint8_t)lroundf(colour[c] * light);
            if (!is_opaque)
                image->planes[PLANE_ALPHA][i] =
                    (uint8_t)(128 + 127 * pattern_ease(0.1F, 0.2F, fold));
        }
    }
    return image;
}

static void weave_one(void *context, size_t face)
{
    static const float viewers_ratios[] = {512, 128, 32, 8};
    Loom *loom = context;
    if (!takes_texture((int)face))
        return;
    Image *image = draw(loom, (int)face);
    Buffer file = {0};
    OpenjpegSettings settings = {.ratios = viewers_ratios, .layer_count = COUNT_OF(viewers_ratios)};
    if (openjpeg_encode(&file, image, settings, &loom->errors[face]))
        loom->files[face] = blob_from_buffer(&file);
    buffer_free(&file);
    shared_release(image);
}

static OutfitTexture texture_of(Arena *arena, Blob *file)
{
    return (OutfitTexture){digest_uuid(file->digest), shared_give(arena, file)};
}

bool outfit_textures_make(Arena *arena, uint32_t seed, int side, OutfitTextures *textures,
                          Error *err)
{
    Loom loom = {seed, side};
    Arena *scratch = arena_new();
    pool_for(pool_new(scratch, 0), FACE_COUNT, weave_one, &loom);
    arena_free(scratch);
    for (int face = 0; face < FACE_COUNT; face++) {
        error_merge(err, &loom.errors[face]);
        textures->by_face[face] =
            loom.files[face] ? texture_of(arena, loom.files[face]) : (OutfitTexture){0};
    }
    return !err->code;
}

/* A comment goes in after the first marker segment, whose length is in the fifth and sixth bytes.
 */
OutfitTexture outfit_textures_copy(Arena *arena, OutfitTexture original, uint32_t number)
{
    enum { BINARY_COMMENT = 0, COMMENT_LENGTH = 8 };
    Bytes stream = original.file->bytes;
    size_t place = 4 + (size_t)(stream.data[4] << 8 | stream.data[5]);
    Buffer copy = {0};
    buffer_add(&copy, stream.data, place);
    buffer_add_be(&copy, MARKER_COM, 2);
    buffer_add_be(&copy, COMMENT_LENGTH, 2);
    buffer_add_be(&copy, BINARY_COMMENT, 2);
    buffer_add_be(&copy, number, 4);
    buffer_add(&copy, stream.data + place, stream.size - place);
    return texture_of(arena, blob_from_buffer(&copy));
}
