/* Reading JPEG 2000, through OpenJPEG: raw codestreams and JP2 files. */
#pragma once

#include "bake/image/codec.h"

extern const Codec jpeg2000_j2c_codec, jpeg2000_jp2_codec;
