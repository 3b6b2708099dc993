/* What viewers expect of a codestream, whichever encoder writes it. */
#pragma once

/* The comment that marks a stream of five components. */
#define PROFILE_RGBAM_COMMENT "LL_RGBHM"

enum { PROFILE_LEAST_LEVELS = 5 }; /* viewers decode with up to five levels discarded */
