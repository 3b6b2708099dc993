#include "image/jpeg2000/openjpeg/openjpeg_encoder.h"

#include <openjpeg.h>
#include <string.h>

#include "image/jpeg2000/profile.h"

const char *openjpeg_version(void)
{
    return opj_version();
}

static OPJ_SIZE_T on_write(void *data, OPJ_SIZE_T size, void *out)
{
    buffer_add(out, data, size);
    return size;
}

static opj_image_t *convert(const Image *image)
{
    ImageShape shape = image->shape;
    opj_image_cmptparm_t components[IMAGE_RGBAM];
    for (int c = 0; c < shape.channels; c++)
        components[c] = (opj_image_cmptparm_t){
            .dx = 1, .dy = 1, .w = (uint32_t)shape.width, .h = (uint32_t)shape.height, .prec = 8};
    opj_image_t *converted = memory_check(
        opj_image_create((uint32_t)shape.channels, components, OPJ_CLRSPC_UNSPECIFIED));
    converted->x1 = (uint32_t)shape.width;
    converted->y1 = (uint32_t)shape.height;
    size_t area = image_area(shape);
    for (int c = 0; c < shape.channels; c++)
        for (size_t i = 0; i < area; i++)
            converted->comps[c].data[i] = image->planes[c][i];
    return converted;
}

static void choose(opj_cparameters_t *parameters, ImageShape shape, OpenjpegSettings settings)
{
    opj_set_default_encoder_parameters(parameters);
    parameters->prog_order = OPJ_RLCP;
    parameters->tcp_mct = (char)(shape.channels >= IMAGE_RGB);
    parameters->irreversible = !settings.lossless;
    parameters->cp_comment = shape.channels == IMAGE_RGBAM ? PROFILE_RGBAM_COMMENT : "Kiln";
    parameters->cp_disto_alloc = 1;
    parameters->tcp_numlayers = settings.lossless ? 1 : (int)settings.layer_count;
    for (size_t i = 0; !settings.lossless && i < settings.layer_count; i++)
        parameters->tcp_rates[i] = settings.ratios[i];

    int levels = MAX(settings.levels, PROFILE_LEAST_LEVELS);
    while (MIN(shape.width, shape.height) >> levels == 0)
        levels--;
    parameters->numresolution = levels + 1;
}

bool openjpeg_encode(Buffer *out, const Image *image, OpenjpegSettings settings, Error *err)
{
    opj_cparameters_t parameters;
    choose(&parameters, image->shape, settings);
    opj_image_t *converted = convert(image);
    opj_codec_t *codec = memory_check(opj_create_compress(OPJ_CODEC_J2K));
    opj_stream_t *stream = memory_check(opj_stream_create(64 * KIB, OPJ_STREAM_WRITE));
    opj_stream_set_user_data(stream, out, NULL);
    opj_stream_set_write_function(stream, on_write);

    bool ok = opj_setup_encoder(codec, &parameters, converted);
    opj_codec_set_threads(codec, 0); /* whatever OPJ_NUM_THREADS says */
    ok = ok && opj_start_compress(codec, converted, stream) && opj_encode(codec, stream) &&
         opj_end_compress(codec, stream);
    opj_stream_destroy(stream);
    opj_destroy_codec(codec);
    opj_image_destroy(converted);
    if (!ok)
        return FAIL(err, ERROR_SYSTEM, "OpenJPEG could not encode the image");
    return true;
}
