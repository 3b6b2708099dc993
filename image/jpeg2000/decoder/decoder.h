/* Kiln's own JPEG 2000 decoder, for the streams that header_read() finds common. */
#pragma once

#include "core/base/cpu.h"
#include "image/jpeg2000/decoder/header.h"
#include "image/jpeg2000/decoder/limits.h"

/*
 * Raise one with any change to the pixels: ids are cut from them, and must never stand for two
 * files. The second is for changes that touch only damaged streams.
 */
enum { DECODER_VERSION = 1, DECODER_SALVAGE_VERSION = 2 };

/* The pixels depend neither on `cpu` nor on the pool, which may be NULL. */
Image *decoder_decode(const Header *header, Shortcuts shortcuts, CpuLevel cpu, Pool *pool,
                      Error *err);

/* Fails where decoder_decode() would, at a small part of the cost. */
bool decoder_check(const Header *header, Error *err);

/* Samples times planes, found as cheaply. 0 for a stream that would be refused. */
uint64_t decoder_work(const Header *header);
