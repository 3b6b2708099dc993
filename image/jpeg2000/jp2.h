/* The boxes that a JP2 file has round its codestream. */
#pragma once

#include "image/jpeg2000/codestream.h"

bool jp2_recognises(Bytes file);

/* The shape is that after any palette, and the usable size counts from the start of the file. */
bool jp2_survey(Bytes file, CodestreamSurvey *survey, Error *err);
