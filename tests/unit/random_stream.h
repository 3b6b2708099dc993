/* JPEG 2000 codestreams that OpenJPEG writes from random pictures, with random settings. */
#pragma once

#include "tests/unit/suite.h"

/* All are of the kind that Kiln's own decoder takes. */
Bytes random_stream(Fixture *t, uint32_t largest_side);
