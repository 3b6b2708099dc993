#include "bake/asset/builtin.h"

#include "bake/asset/stand_ins.h"
#include "core/avatar/face.h"
#include "image/pattern.h"
#include "image/tga.h"

enum { STAND_IN_SIZE = 256, STAND_IN_VARIANT = 's' };

static Blob *as_file(Image *image)
{
    Buffer file = {0};
    tga_write(&file, image);
    shared_release(image);
    return blob_from_buffer(&file);
}

Blob *builtin_texture(Uuid id)
{
    bool clear = uuid_equal(id, TEXTURE_TRANSPARENT) || uuid_equal(id, TEXTURE_INVISIBLE);
    if (!clear && !uuid_equal(id, TEXTURE_WHITE))
        return NULL;
    Image *pixel = image_new((ImageShape){1, 1, clear ? IMAGE_RGBA : IMAGE_RGB});
    image_set_row(pixel, 0, (const uint8_t[]){255, 255, 255, 0});
    return as_file(pixel);
}

Blob *builtin_stand_in(Cache *cache, Uuid id)
{
    bool iris = uuid_equal(id, TEXTURE_DEFAULT_IRIS);
    if (!iris && !uuid_equal(id, TEXTURE_DEFAULT_HAIR))
        return NULL;
    CacheKey key = cache_key_of_id(id, STAND_IN_VARIANT);
    Blob *file = cache_get(cache, key);
    if (!file) {
        file = as_file(
            pattern_draw(iris ? stand_in_iris : stand_in_hair, STAND_IN_SIZE, IMAGE_GREY_ALPHA));
        cache_put(cache, key, file);
    }
    return file;
}

Blob *builtin_for_viewers_own(Uuid id)
{
    static const struct {
        Uuid id;
        uint8_t rgba[4];
    } colours[] = {
        /* The default texture, smoke and bloom. */
        {UUID_INIT(0xd2114404, 0xdd59, 0x4a4d, 0x8e6c, 0x49359e91bbf0), {128, 128, 128, 255}},
        {UUID_INIT(0xb4ba225c, 0x373f, 0x446d, 0x9f7e, 0x6cb7b5cf9b3d), {255, 255, 255, 64}},
        {UUID_INIT(0x3c59f7fe, 0x9dc8, 0x47f9, 0x8aaf, 0xa9dd1fbc3bef), {255, 255, 255, 64}},
        /* The terrain's dirt, grass, mountain and rock. */
        {UUID_INIT(0x0bc58228, 0x74a0, 0x7e83, 0x89bc, 0x5c23464bcec5), {150, 130, 90, 255}},
        {UUID_INIT(0x63338ede, 0x0037, 0xc4fd, 0x855b, 0x015d77112fc8), {75, 95, 45, 255}},
        {UUID_INIT(0x303cd381, 0x8560, 0x7579, 0x23f1, 0xf0a880799740), {140, 135, 130, 255}},
        {UUID_INIT(0x53a2f406, 0x4895, 0x1d13, 0xd541, 0xd2e3b86bc19c), {125, 115, 105, 255}},
        /* The water's normal map, and the blank one. */
        {UUID_INIT(0x822ded49, 0x9a6c, 0xf61c, 0xcb89, 0x6df54f42cdf4), {128, 128, 255, 255}},
        {UUID_INIT(0x5b53359e, 0x59dd, 0xd8a2, 0x04c3, 0x9e65134da47a), {128, 128, 255, 255}},
    };
    for (size_t i = 0; i < COUNT_OF(colours); i++) {
        if (!uuid_equal(id, colours[i].id))
            continue;
        Image *pixel = image_new((ImageShape){1, 1, IMAGE_RGBA});
        image_set_row(pixel, 0, colours[i].rgba);
        return as_file(pixel);
    }
    return NULL;
}
