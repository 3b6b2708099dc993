/*
 * One request from its first line to its last byte: who may make it, what its body and its reply
 * may take, and its line in the log. The listener's thread makes every call here but call_work().
 */
#pragma once

#include "daemon/http/access.h"
#include "daemon/http/router.h"

/* A body is counted this many times over, for the forms that it takes as it is parsed. */
enum { CALL_BODY_COST = 6 };

/* These are not counted against max_memory, but as part of a connection, and of a lane's thread. */
#define CALL_FREE_TRANSFER (32 * KIB)
#define CALL_FREE_WORK (512 * KIB)

typedef struct {
    Exchange exchange;
    double started;
    const char *method; /* NULL until the headers have arrived */
    const char *path, *peer;
    const Route *route;
    Buffer body;
    size_t received;
    Allowance transfer; /* for the body as it arrives, and then for the reply */
    Allowance work;
    Error err;
} Call;

Call *call_new(Service *service, struct MHD_Connection *connection, uint64_t number,
               const char *target);

/* Everything that can be decided from the headers. `access` is NULL on the public listener. */
bool call_admit(Call *call, const Route *routes, const Access *access, const char *method,
                const char *path);

bool call_has_body(const Call *call);
void call_receive(Call *call, Bytes piece);

/* Starts the deadline, and does what needs no waiting. Returns whether call_work() has to follow.
 */
bool call_begin(Call *call);

/* On a thread of the route's lane. */
void call_work(Call *call);

/* Returns whether the library took the reply. */
bool call_respond(Call *call, bool close_afterwards);

void call_end(Call *call, bool delivered);
