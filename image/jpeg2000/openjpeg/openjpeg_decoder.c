#include "image/jpeg2000/openjpeg/openjpeg_decoder.h"

#include <math.h>
#include <openjpeg.h>
#include <string.h>

#include "image/jpeg2000/jp2.h"

enum { MOST_BITS = 16 };

bool openjpeg_survey(Bytes file, CodestreamSurvey *survey, Error *err)
{
    if (jp2_recognises(file))
        return jp2_survey(file, survey, err);
    return codestream_survey(file, (CodestreamListener){0}, survey, err);
}

/*
 * Boxes can reorder a JP2's channels or map them through a palette, so it is decoded whole. So is
 * a damaged file: when it passes over a packet that is cut short, 2.5.0 reads past its buffer.
 */
uint8_t openjpeg_levels(Bytes file, const CodestreamSurvey *survey)
{
    return jp2_recognises(file) || survey->damage ? 0 : (uint8_t)survey->levels;
}

void openjpeg_describe(Buffer *out)
{
    buffer_printf(out, "openjpeg %s on %s", opj_version(), HOST_CPU);
}

/* OpenJPEG gets what has been surveyed and no more, and then the end marker that it expects. */
typedef struct {
    Bytes file, ending;
    size_t position;
} Source;

static size_t size_of(const Source *source)
{
    return source->file.size + source->ending.size;
}

static OPJ_SIZE_T on_read(void *out, OPJ_SIZE_T size, void *context)
{
    Source *source = context;
    bool is_past_file = source->position >= source->file.size;
    Bytes rest = is_past_file ? bytes_after(source->ending, source->position - source->file.size)
                              : bytes_after(source->file, source->position);
    Bytes part = bytes_first(rest, size);
    if (part.size == 0)
        return (OPJ_SIZE_T)-1;
    memcpy(out, part.data, part.size);
    source->position += part.size;
    return part.size;
}

static OPJ_BOOL on_seek(OPJ_OFF_T position, void *context)
{
    Source *source = context;
    if (position < 0 || (size_t)position > size_of(source))
        return OPJ_FALSE;
    source->position = (size_t)position;
    return OPJ_TRUE;
}

static OPJ_OFF_T on_skip(OPJ_OFF_T distance, void *context)
{
    const Source *source = context;
    return on_seek((OPJ_OFF_T)source->position + distance, context) ? distance : -1;
}

static void on_error(const char *message, void *context)
{
    Error *why = context;
    if (!why->code)
        error_set(why, ERROR_INVALID, "damaged JPEG 2000: %.*s", (int)strcspn(message, "\n"),
                  message);
}

static opj_stream_t *open_stream(Source *source)
{
    opj_stream_t *stream = memory_check(opj_stream_create(64 * KIB, OPJ_STREAM_READ));
    opj_stream_set_user_data(stream, source, NULL);
    opj_stream_set_user_data_length(stream, size_of(source));
    opj_stream_set_read_function(stream, on_read);
    opj_stream_set_seek_function(stream, on_seek);
    opj_stream_set_skip_function(stream, on_skip);
    return stream;
}

/* In groups of a fixed size, which compilers vectorise. */
static void narrow(uint8_t *restrict plane, const int32_t *restrict samples, size_t count)
{
    enum { GROUP = 32 };
    for (; count >= GROUP; count -= GROUP, plane += GROUP, samples += GROUP)
        for (int i = 0; i < GROUP; i++)
            plane[i] = (uint8_t)samples[i];
    for (size_t i = 0; i < count; i++)
        plane[i] = (uint8_t)samples[i];
}

/* Any depth, signed or not; a subsampled component is repeated to fill the plane. */
static void copy_component(const opj_image_comp_t *component, ImageShape shape, uint8_t *plane)
{
    size_t width = (size_t)shape.width;
    size_t height = (size_t)shape.height;
    const int32_t *samples = component->data;
    if (component->prec == 8 && !component->sgnd && component->w == width &&
        component->h == height) {
        narrow(plane, samples, width * height);
        return;
    }
    int64_t most = (1 << component->prec) - 1;
    int64_t offset = component->sgnd ? (most + 1) / 2 : 0;
    for (size_t y = 0; y < height; y++) {
        const int32_t *row = samples + y * component->h / height * component->w;
        for (size_t x = 0; x < width; x++) {
            int64_t sample = CLAMP(row[x * component->w / width] + offset, 0, most);
            *plane++ = (uint8_t)((sample * 255 + most / 2) / most);
        }
    }
}

static void convert_from_ycc(Image *image)
{
    static const float from_chroma[IMAGE_RGB][2] = {
        {0, 1.402F}, {-0.344136F, -0.714136F}, {1.772F, 0}};
    for (size_t i = 0; i < image_area(image->shape); i++) {
        float luma = image->planes[0][i];
        float blue = (float)image->planes[1][i] - 128;
        float red = (float)image->planes[2][i] - 128;
        for (int c = 0; c < IMAGE_RGB; c++) {
            long value = lroundf(luma + from_chroma[c][0] * blue + from_chroma[c][1] * red);
            image->planes[c][i] = (uint8_t)CLAMP(value, 0, 255);
        }
    }
}

static bool is_usable(const opj_image_t *decoded)
{
    bool usable = decoded->numcomps >= IMAGE_GREY && decoded->numcomps <= IMAGE_RGBAM &&
                  decoded->color_space != OPJ_CLRSPC_CMYK;
    for (uint32_t c = 0; usable && c < decoded->numcomps; c++) {
        const opj_image_comp_t *component = &decoded->comps[c];
        usable = component->data && component->w > 0 && component->h > 0 && component->prec > 0 &&
                 component->prec <= MOST_BITS;
    }
    return usable;
}

static Image *convert(const opj_image_t *decoded, Error *err)
{
    ImageShape shape;
    if (!is_usable(decoded)) {
        error_set(err, ERROR_INVALID, "only grey and RGB JPEG 2000 of up to 16 bits is read");
        return NULL;
    }
    if (!codec_set_shape(&shape, decoded->comps[0].w, decoded->comps[0].h, (int)decoded->numcomps,
                         err))
        return NULL;
    Image *image = image_new(shape);
    for (int c = 0; c < shape.channels; c++)
        copy_component(&decoded->comps[c], shape, image->planes[c]);
    if (decoded->color_space == OPJ_CLRSPC_SYCC && shape.channels >= IMAGE_RGB)
        convert_from_ycc(image);
    return image;
}

static opj_codec_t *open_codec(Bytes file, const CodestreamSurvey *survey, uint8_t discard,
                               Error *why)
{
    opj_codec_t *codec =
        memory_check(opj_create_decompress(jp2_recognises(file) ? OPJ_CODEC_JP2 : OPJ_CODEC_J2K));
    opj_set_error_handler(codec, on_error, why);
    opj_dparameters_t parameters;
    opj_set_default_decoder_parameters(&parameters);
    parameters.cp_reduce = (uint32_t)MIN(discard, openjpeg_levels(file, survey));
    opj_setup_decoder(codec, &parameters);
    opj_codec_set_threads(codec, 0); /* or OPJ_NUM_THREADS would add threads to every worker */
    opj_decoder_set_strict_mode(codec, !survey->damage);
    return codec;
}

Image *openjpeg_decode(Bytes file, uint8_t discard, Error *err)
{
    CodestreamSurvey survey;
    if (!openjpeg_survey(file, &survey, err))
        return NULL;
    Source source = {bytes_first(file, survey.usable_size)};
    if (!survey.ends_in_a_tile)
        source.ending = BYTES_LITERAL("\xff\xd9");
    Error why = {0};
    opj_stream_t *stream = open_stream(&source);
    opj_codec_t *codec = open_codec(file, &survey, discard, &why);
    opj_image_t *decoded = NULL;
    bool ok = opj_read_header(stream, codec, &decoded);
    if (ok)
        ok = opj_decode(codec, stream, decoded);
    opj_destroy_codec(codec);
    opj_stream_destroy(stream);

    Image *image = ok ? convert(decoded, err) : NULL;
    if (!ok)
        error_set(err, ERROR_INVALID, "%s", why.code ? why.message : "damaged JPEG 2000");
    opj_image_destroy(decoded);
    error_clear(&why);
    return image;
}
