#include "image/jpeg2000/jpeg2000.h"

#include "image/jpeg2000/decoder/decoder.h"
#include "image/jpeg2000/jp2.h"
#include "image/jpeg2000/openjpeg/openjpeg_child.h"
#include "image/jpeg2000/openjpeg/openjpeg_decoder.h"

static bool recognises_j2c(Bytes file)
{
    return bytes_start_with(file, BYTES_LITERAL("\xff\x4f\xff\x51"));
}

static bool read_header(Bytes file, Header *header, Error *err)
{
    if (recognises_j2c(file))
        return header_read(file, header, err);
    header->is_common = false;
    return jp2_survey(file, &header->survey, err);
}

/* Markers give their lengths, so it costs little to walk the whole file every time. */
static bool probe(Bytes file, bool whole, ImageFacts *facts, Error *err)
{
    (void)whole;
    Header header;
    if (!read_header(file, &header, err))
        return false;
    const CodestreamSurvey *survey = &header.survey;
    if (header.is_common)
        *facts = (ImageFacts){survey->shape, READER_KILN, survey->damage, header.coding.levels};
    else
        *facts = (ImageFacts){survey->shape, READER_OPENJPEG, survey->damage,
                              openjpeg_levels(file, survey)};
    return true;
}

static Image *decode(Bytes file, Shortcuts shortcuts, Pool *pool, Error *err)
{
    Header header;
    if (!read_header(file, &header, err))
        return NULL;
    if (header.is_common)
        return decoder_decode(&header, shortcuts, cpu_level(), pool, err);
    return openjpeg_child_decode(file, header.survey.shape, shortcuts.discard, pool_deadline(),
                                 err);
}

/* For OpenJPEG, the smallest size takes little time, and still has every packet's header read. */
static bool check(Bytes file, double deadline, Error *err)
{
    Header header;
    if (!read_header(file, &header, err))
        return false;
    if (header.is_common)
        return decoder_check(&header, err);
    Image *image = openjpeg_child_decode(file, header.survey.shape, UINT8_MAX, deadline, err);
    shared_release(image);
    return image != NULL;
}

const Codec jpeg2000_j2c_codec = {"j2c", recognises_j2c, probe, decode, check};
const Codec jpeg2000_jp2_codec = {"jp2", jp2_recognises, probe, decode, check};
