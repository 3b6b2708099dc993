/*
 * Times Kiln's JPEG 2000 decoder and OpenJPEG's on one thread, in turns, and prints the totals as
 * JSON for bench.py. Each file counts with the median of several rounds, in milliseconds.
 *
 * usage: bench-decoding FILE...
 */
#include <stdio.h>

#include "core/base/clock.h"
#include "core/base/file.h"
#include "image/image_file.h"
#include "image/jpeg2000/openjpeg/openjpeg_decoder.h"

enum { ROUNDS = 5 };

static int compare_times(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static double median_ms(double times[ROUNDS])
{
    qsort(times, ROUNDS, sizeof *times, compare_times);
    return 1000 * times[ROUNDS / 2];
}

int main(int argc, char **argv)
{
    memory_tune();
    double kiln = 0;
    double openjpeg = 0;
    Error err = {0};
    for (int i = 1; i < argc && !err.code; i++) {
        Blob *file = file_read(argv[i], &err);
        double times[2][ROUNDS] = {0};
        for (int round = 0; file && round < ROUNDS; round++) {
            double started = clock_seconds();
            shared_release(image_file_decode(file->bytes, &err));
            double between = clock_seconds();
            shared_release(openjpeg_decode(file->bytes, 0, &err));
            times[0][round] = between - started;
            times[1][round] = clock_seconds() - between;
        }
        kiln += median_ms(times[0]);
        openjpeg += median_ms(times[1]);
        shared_release(file);
    }
    if (err.code) {
        fprintf(stderr, "bench-decoding: %s\n", err.message);
        return EXIT_FAILURE;
    }
    printf("{\"kiln\": %.2f, \"openjpeg\": %.2f}\n", kiln, openjpeg);
    return EXIT_SUCCESS;
}
