/* Reading JPEG 2000: common codestreams with Kiln's decoder, and all else with OpenJPEG. */
#pragma once

#include "image/codec.h"

extern const Codec jpeg2000_j2c_codec, jpeg2000_jp2_codec;
