/* The markers of a JPEG 2000 codestream, read without decoding it. */
#pragma once

#include "bake/image/codec.h"

enum {
    MARKER_SOC = 0xff4f,
    MARKER_SIZ = 0xff51,
    MARKER_COD = 0xff52,
    MARKER_COC = 0xff53,
    MARKER_QCD = 0xff5c,
    MARKER_QCC = 0xff5d,
    MARKER_COM = 0xff64,
    MARKER_SOT = 0xff90,
    MARKER_SOD = 0xff93,
    MARKER_EOC = 0xffd9,
};

/* A few header bytes can ask a decoder for gigabytes of bookkeeping. These limits bound that. */
enum {
    CODESTREAM_TILE_LIMIT = 4096,
    CODESTREAM_BLOCK_LIMIT = 1 << 18,
    CODESTREAM_PACKET_LIMIT = 1 << 22,
};

/* As Codec.probe. */
bool codestream_probe(Bytes stream, bool whole, ImageShape *shape, Error *err);
