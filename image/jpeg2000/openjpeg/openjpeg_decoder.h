/* Reading JPEG 2000 of any kind through OpenJPEG, in this process. */
#pragma once

#include "image/jpeg2000/codestream.h"

/* A raw codestream or a JP2 file. */
bool openjpeg_survey(Bytes file, CodestreamSurvey *survey, Error *err);

/* How many levels OpenJPEG can be asked to discard. */
uint8_t openjpeg_levels(Bytes file, const CodestreamSurvey *survey);

Image *openjpeg_decode(Bytes file, uint8_t discard, Error *err);

/* Appends what its lossy output depends on. */
void openjpeg_describe(Buffer *out);
