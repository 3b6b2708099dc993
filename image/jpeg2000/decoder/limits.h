/* How much a stream may ask of the decoder. */
#pragma once

/* Of a code block. A sample of 32 bits also holds a sign and half a step. */
enum { DECODER_MOST_PLANES = 30 };

/*
 * A few bytes can stand for many bit planes, each of which takes time. Summed over the code blocks,
 * samples times planes may be the first of these, and the second more for each byte of the stream.
 */
enum { DECODER_FREE_WORK = 1 << 28, DECODER_WORK_PER_BYTE = 1 << 10 };
