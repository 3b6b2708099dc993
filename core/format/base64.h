/* Base64 with padding, as in RFC 4648. */
#pragma once

#include "core/base/buffer.h"
#include "core/base/error.h"

void base64_add(Buffer *out, Bytes bytes);

/* White space is skipped. */
bool base64_parse(Bytes text, Buffer *out, Error *err);
