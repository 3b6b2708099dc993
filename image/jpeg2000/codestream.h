/* The markers of a JPEG 2000 codestream, read without decoding it. */
#pragma once

#include "image/codec.h"

enum {
    MARKER_FIRST_BARE = 0xff30, /* from here, sixteen reserved markers have no length */
    MARKER_SOC = 0xff4f,
    MARKER_SIZ = 0xff51,
    MARKER_COD = 0xff52,
    MARKER_COC = 0xff53,
    MARKER_TLM = 0xff55,
    MARKER_PLM = 0xff57,
    MARKER_PLT = 0xff58,
    MARKER_QCD = 0xff5c,
    MARKER_QCC = 0xff5d,
    MARKER_POC = 0xff5f,
    MARKER_PPM = 0xff60,
    MARKER_PPT = 0xff61,
    MARKER_COM = 0xff64,
    MARKER_SOT = 0xff90,
    MARKER_SOD = 0xff93,
    MARKER_EOC = 0xffd9,
};

/* Values in the SIZ, COD and QCD segments. */
enum { EIGHT_BITS_UNSIGNED = 7, SOT_SIZE = 12, LARGEST_PRECINCT = 0xff };
enum { STYLE_PRECINCTS = 1, STYLE_PACKET_STARTS = 2, STYLE_HEADER_ENDS = 4 };
enum { WAVELET_9_7, WAVELET_5_3 };
enum { STEPS_NONE, STEPS_DERIVED, STEPS_LISTED };
typedef enum { ORDER_LRCP, ORDER_RLCP, ORDER_RPCL, ORDER_PCRL, ORDER_CPRL } PacketOrder;

/* A few header bytes can ask a decoder for gigabytes of bookkeeping. These limits bound that. */
enum {
    CODESTREAM_TILE_LIMIT = 4096,
    CODESTREAM_BLOCK_LIMIT = 1 << 18,
    CODESTREAM_PACKET_LIMIT = 1 << 22,
    CODESTREAM_VISIT_LIMIT =
        1 << 25, /* code blocks times layers: each packet goes through its blocks */
};

typedef struct {
    ImageShape shape;
    int levels; /* the fewest that any component has */
    ImageDamage damage;
    size_t usable_size;  /* how much of it has been checked, and so may be given to a decoder */
    bool ends_in_a_tile; /* that much stops in the middle of a tile's data */
} CodestreamSurvey;

/* Hears of each marker segment in turn. The content of MARKER_SOD is the tile-part's data. */
typedef struct {
    void (*hear)(void *self, unsigned marker, Bytes content);
    void *self;
} CodestreamListener;

/* A stream that is damaged after its headers passes, if some of its data is there. */
bool codestream_survey(Bytes stream, CodestreamListener listener, CodestreamSurvey *survey,
                       Error *err);
