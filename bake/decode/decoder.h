/* Kiln's own JPEG 2000 decoder, for the streams that header_read() finds common. */
#pragma once

#include "bake/decode/header.h"
#include "core/base/cpu.h"

/*
 * Raise one with any change to the pixels: one bake id must never stand for two files. The second
 * is for changes that touch only damaged streams.
 */
enum { DECODER_VERSION = 1, DECODER_SALVAGE_VERSION = 2 };

/* Of a code block. A sample of 32 bits also holds a sign and half a step. */
enum { DECODER_MOST_PLANES = 30 };

/*
 * A few bytes can stand for many bit planes, each of which takes time. Summed over the code blocks,
 * samples times planes may be the first of these, and the second more for each byte of the stream.
 */
enum { DECODER_FREE_WORK = 1 << 28, DECODER_WORK_PER_BYTE = 1 << 10 };

/* The pixels depend neither on `cpu` nor on the pool, which may be NULL. */
Image *decoder_decode(const Header *header, Shortcuts shortcuts, CpuLevel cpu, Pool *pool,
                      Error *err);

/* Fails where decoder_decode() would, at a small part of the cost. */
bool decoder_check(const Header *header, Error *err);

/* Samples times planes, found as cheaply. 0 for a stream that would be refused. */
uint64_t decoder_work(const Header *header);
