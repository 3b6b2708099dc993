/* OpenJPEG in a child process. Residents choose what it reads, and it is not safe against that. */
#pragma once

#include "image/codec.h"

typedef void OpenjpegWarner(const char *text);

/*
 * For the start of main(). In a child, it does the job and exits. A program that does not call it
 * has no children, and decodes in its own process.
 */
void openjpeg_child_enable(int argc, char **argv, OpenjpegWarner *warn);

/*
 * `shape` is the file's own. A child that crashes, or is past its limits, fails that one file. At
 * the deadline it is killed, with ERROR_BUSY.
 */
Image *openjpeg_child_decode(Bytes file, ImageShape shape, uint8_t discard, double deadline,
                             Error *err);
