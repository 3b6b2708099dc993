/* Image files of any supported format, which is told from the content. */
#pragma once

#include "image/codec.h"

const Codec *image_file_codec(Bytes file); /* NULL if it is no image */

/* These refuse a side above IMAGE_SIDE_LIMIT before any pixel is decoded. */
bool image_file_probe(Bytes file, bool whole, ImageFacts *facts, Error *err);
Image *image_file_decode(Bytes file, Error *err);
Image *image_file_decode_less(Bytes file, Shortcuts shortcuts, Pool *pool, Error *err);

/*
 * The time that decoding takes, in samples times their coded bit planes. The first is a bound that
 * needs no file. What OpenJPEG does cannot be told beforehand, so its files count as the worst.
 */
uint64_t image_file_most_work(const ImageFacts *facts);
uint64_t image_file_work(Bytes file, const ImageFacts *facts);
