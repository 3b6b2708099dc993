/* Nettle's functions that end a hash took the digest's length until version 4. */
#pragma once

#include <nettle/version.h>

#if NETTLE_VERSION_MAJOR >= 4
#define NETTLE_FINISH(function, context, size, digest) function(context, digest)
#else
#define NETTLE_FINISH(function, context, size, digest) function(context, size, digest)
#endif
