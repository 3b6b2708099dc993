#include "tests/unit/random_stream.h"

#include <openjpeg.h>

#include "image/jpeg2000/codestream.h"

static OPJ_SIZE_T on_write(void *data, OPJ_SIZE_T size, void *out)
{
    buffer_add(out, data, size);
    return size;
}

/* Boxes of one value, often zero, with some noise in them. */
static void paint(Fixture *t, const opj_image_comp_t *plane)
{
    for (uint32_t boxes = random_below(t, 8); boxes > 0; boxes--) {
        uint32_t left = random_below(t, plane->w);
        uint32_t top = random_below(t, plane->h);
        uint32_t right = left + 1 + random_below(t, plane->w - left);
        uint32_t bottom = top + 1 + random_below(t, plane->h - top);
        uint32_t grain = 1 + random_below(t, 3) * random_below(t, 128);
        uint32_t level = random_below(t, 257 - grain);
        for (uint32_t y = top; y < bottom; y++)
            for (uint32_t x = left; x < right; x++)
                plane->data[y * plane->w + x] = (int32_t)(level + random_below(t, grain));
    }
}

static opj_image_t *random_picture(Fixture *t, uint32_t largest_side)
{
    opj_image_cmptparm_t planes[IMAGE_RGBAM];
    uint32_t count = 1 + random_below(t, IMAGE_RGBAM);
    uint32_t width = 1 + random_below(t, largest_side);
    uint32_t height = 1 + random_below(t, largest_side);
    for (uint32_t c = 0; c < count; c++)
        planes[c] = (opj_image_cmptparm_t){.dx = 1, .dy = 1, .w = width, .h = height, .prec = 8};
    opj_image_t *picture = memory_check(opj_image_create(count, planes, OPJ_CLRSPC_UNSPECIFIED));
    picture->x1 = width;
    picture->y1 = height;
    for (uint32_t c = 0; c < count; c++)
        paint(t, &picture->comps[c]);
    return picture;
}

static void choose_layers(Fixture *t, opj_cparameters_t *settings)
{
    settings->cp_disto_alloc = 1;
    settings->tcp_numlayers = 1 + (int)random_below(t, 5);
    float ratio = (float)random_below(t, 12); /* 0 keeps everything */
    for (int layer = settings->tcp_numlayers - 1; layer >= 0; layer--) {
        settings->tcp_rates[layer] = ratio;
        ratio = 2 * ratio + 2;
    }
}

static opj_cparameters_t random_settings(Fixture *t, const opj_image_t *picture)
{
    opj_cparameters_t settings;
    opj_set_default_encoder_parameters(&settings);
    settings.irreversible = (int)random_below(t, 2);
    settings.tcp_mct = (char)(picture->numcomps >= IMAGE_RGB && random_below(t, 4));
    settings.prog_order = (OPJ_PROG_ORDER)random_below(t, ORDER_CPRL + 1);
    settings.cblockw_init = 64 >> random_below(t, 2) * random_below(t, 5);
    settings.cblockh_init = 64 >> random_below(t, 2) * random_below(t, 5);
    settings.numresolution = 1 + (int)random_below(t, 7);
    while (MIN(picture->x1, picture->y1) >> (settings.numresolution - 1) == 0)
        settings.numresolution--;
    settings.csty = (int)random_below(t, 8); /* precincts, and the two kinds of packet marker */
    settings.res_spec = settings.csty & STYLE_PRECINCTS ? settings.numresolution : 0;
    for (int i = 0; i < settings.res_spec; i++) {
        settings.prcw_init[i] = 16 << random_below(t, 4);
        settings.prch_init[i] = 16 << random_below(t, 4);
    }
    settings.tp_on = (char)(settings.prog_order == OPJ_RLCP && random_below(t, 2));
    settings.tp_flag = 'R'; /* a tile-part for each resolution */
    choose_layers(t, &settings);
    return settings;
}

static bool encode(opj_image_t *picture, opj_cparameters_t *settings, Buffer *out)
{
    opj_codec_t *codec = memory_check(opj_create_compress(OPJ_CODEC_J2K));
    opj_stream_t *stream = memory_check(opj_stream_create(64 * KIB, OPJ_STREAM_WRITE));
    opj_stream_set_user_data(stream, out, NULL);
    opj_stream_set_write_function(stream, on_write);
    bool ok = opj_setup_encoder(codec, settings, picture);
    ok = ok && opj_start_compress(codec, picture, stream);
    ok = ok && opj_encode(codec, stream);
    ok = ok && opj_end_compress(codec, stream);
    opj_stream_destroy(stream);
    opj_destroy_codec(codec);
    return ok;
}

/* OpenJPEG gives up if the headers of many packets outweigh a small picture. */
Bytes random_stream(Fixture *t, uint32_t largest_side)
{
    for (;;) {
        opj_image_t *picture = random_picture(t, largest_side);
        opj_cparameters_t settings = random_settings(t, picture);
        Buffer out = {0};
        bool ok = encode(picture, &settings, &out);
        opj_image_destroy(picture);
        Bytes stream = arena_adopt(t->arena, &out);
        if (ok)
            return stream;
    }
}
