#include "bake/bake_id.h"

#include "image/jpeg2000/decoder/decoder.h"
#include "image/jpeg2000/openjpeg/openjpeg_decoder.h"

static bool needs_openjpeg(const Recipe *recipe)
{
    for (size_t i = 0; i < recipe->image_count; i++)
        if (recipe->images[i].facts.reader == READER_OPENJPEG)
            return true;
    return false;
}

static bool needs_salvage(const Recipe *recipe)
{
    for (size_t i = 0; i < recipe->image_count; i++)
        if (recipe->images[i].facts.reader == READER_KILN && recipe->images[i].facts.damage)
            return true;
    return false;
}

Uuid bake_id_of(const Baker *baker, const Recipe *recipe)
{
    Buffer content = {0};
    recipe_write(&content, recipe);
    encoder_describe(&content, baker->settings.encoder);
    buffer_printf(&content, ", decoder %d, ", DECODER_VERSION);
    if (needs_salvage(recipe))
        buffer_printf(&content, "salvage %d, ", DECODER_SALVAGE_VERSION);
    if (needs_openjpeg(recipe))
        openjpeg_describe(&content);
    Uuid id = digest_uuid(digest_of(buffer_bytes(&content)));
    buffer_free(&content);
    return id;
}
