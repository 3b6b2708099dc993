#include "bake/asset/builtin.h"

#include "bake/image/pattern.h"
#include "bake/image/tga.h"
#include "core/avatar/face.h"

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
            pattern_draw(iris ? pattern_iris : pattern_hair, STAND_IN_SIZE, IMAGE_GREY_ALPHA));
        cache_put(cache, key, file);
    }
    return file;
}
