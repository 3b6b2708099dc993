#include "image/jpeg2000/openjpeg/openjpeg_child.h"

#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "core/base/child.h"
#include "core/base/clock.h"
#include "image/jpeg2000/openjpeg/openjpeg_decoder.h"

#define ROLE "--openjpeg-child"

/* For OpenJPEG's lists of tiles, blocks and packets. The worker that waits has this to spare. */
#define BOOKKEEPING (128 * MIB)

/* On a busy machine, a child may take this many times its CPU time by the clock. */
enum { PATIENCE = 4 };

/* The file follows it. */
typedef struct {
    size_t file_size, memory;
    size_t cpu_seconds, discard;
} Order;

/* The planes follow it, unless there is a code. */
typedef struct {
    ErrorCode code;
    ImageShape shape;
    int why_unconfined; /* an errno, or 0 */
    char message[240];
} Answer;

static OpenjpegWarner *warner; /* NULL while there are no children */

static Image *carry_out(const ChildLink *link, Answer *answer, Error *err)
{
    Order order;
    if (!child_receive(link, &order, sizeof order))
        return NULL;
    if (!child_limit_self(order.memory, (unsigned)order.cpu_seconds)) {
        error_from_errno(err, "the limits of a child process could not be set");
        return NULL;
    }
    answer->why_unconfined = child_confine_self();
    uint8_t *file = memory_raw(order.file_size);
    Image *image = NULL;
    if (child_receive(link, file, order.file_size))
        image = openjpeg_decode((Bytes){file, order.file_size}, (uint8_t)order.discard, err);
    free(file);
    return image;
}

static bool serve(void)
{
    ChildLink link = child_link_to_parent();
    Error err = {0};
    Answer answer = {0};
    const Image *image = carry_out(&link, &answer, &err);
    if (!image && !err.code)
        return false;
    answer.code = err.code;
    if (image)
        answer.shape = image->shape;
    else
        memccpy(answer.message, err.message, '\0', sizeof answer.message);
    bool ok = child_send(&link, &answer, sizeof answer);
    for (int c = 0; ok && image && c < image->shape.channels; c++)
        ok = child_send(&link, image->planes[c], image_area(image->shape));
    return ok;
}

void openjpeg_child_enable(int argc, char **argv, OpenjpegWarner *warn)
{
    if (argc == 2 && strcmp(argv[1], ROLE) == 0)
        _exit(serve() ? EXIT_SUCCESS : EXIT_FAILURE);
    warner = warn;
}

static void warn_once_if_unconfined(int why)
{
    static atomic_flag has_warned = ATOMIC_FLAG_INIT;
    if (why == 0 || atomic_flag_test_and_set(&has_warned))
        return;
    char text[200];
    snprintf(text, sizeof text,
             "the kernel refused a system call filter (%s), so OpenJPEG reads unusual textures "
             "with access to files and sockets",
             strerror(why));
    warner(text);
}

/* The child may have been taken over, so nothing that it says is trusted. */
static bool fits_within(ImageShape given, ImageShape whole)
{
    return given.width > 0 && given.width <= whole.width && given.height > 0 &&
           given.height <= whole.height && given.channels > 0 && given.channels <= whole.channels;
}

/* Returns NULL without an error if there is no proper answer. */
static Image *ask(const ChildLink *link, Order order, Bytes file, ImageShape shape, Error *err)
{
    Answer answer;
    /* A child that cannot go on says why before it has read all of this. */
    if (child_send(link, &order, sizeof order))
        child_send(link, file.data, file.size);
    if (!child_receive(link, &answer, sizeof answer))
        return NULL;
    warn_once_if_unconfined(answer.why_unconfined);
    if (answer.code)
        error_set(err, answer.code == ERROR_SYSTEM ? ERROR_SYSTEM : ERROR_INVALID, "%.*s",
                  (int)sizeof answer.message, answer.message);
    if (answer.code || !fits_within(answer.shape, shape))
        return NULL;
    Image *image = image_new(answer.shape);
    for (int c = 0; c < answer.shape.channels; c++) {
        if (!child_receive(link, image->planes[c], image_area(answer.shape))) {
            shared_release(image);
            return NULL;
        }
    }
    return image;
}

/* Several times what a sound file of that size takes. */
static size_t cpu_seconds_for(ImageShape shape, size_t file_size)
{
    return 2 + file_size / (MIB / 2) + image_samples(shape) / (24 * MIB);
}

Image *openjpeg_child_decode(Bytes file, ImageShape shape, uint8_t discard, double deadline,
                             Error *err)
{
    if (!warner)
        return openjpeg_decode(file, discard, err);
    Order order = {file.size, codec_decoding_cost(shape, file.size) + BOOKKEEPING,
                   cpu_seconds_for(shape, file.size), discard};
    ChildLink link;
    double patient_until = clock_seconds() + PATIENCE * (double)(order.cpu_seconds + 1);
    if (!child_start(ROLE, MIN(deadline, patient_until), &link, err))
        return NULL;
    Image *image = ask(&link, order, file, shape, err);
    int signal = child_end(&link);
    if (image || err->code)
        return image;
    if (!signal && clock_seconds() >= deadline)
        pool_fail_late(err);
    else if (signal == SIGXCPU || clock_seconds() >= patient_until)
        error_set(err, ERROR_INVALID,
                  "OpenJPEG was stopped at the limit of %zu s for a JPEG 2000 file of this size",
                  order.cpu_seconds);
    else
        error_set(err, ERROR_INVALID, "OpenJPEG crashed on this JPEG 2000 file (%s)",
                  signal ? strsignal(signal) : "it gave no answer");
    return NULL;
}
