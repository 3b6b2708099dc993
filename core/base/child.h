/* This program, run again for one risky job: if the child crashes or runs wild, only it is lost. */
#pragma once

#include <sys/types.h>

#include "core/base/error.h"

/* One end of the connection between a parent and its child. */
typedef struct {
    int socket;
    double deadline;
    pid_t child;
} ChildLink;

/* The child has `role` as its only argument, and none of the environment, which holds secrets. */
bool child_start(const char *role, double deadline, ChildLink *link, Error *err);

/* Kills the child if it still runs. Returns the signal that had ended it before that, or 0. */
int child_end(ChildLink *link);

/* Both return false at the deadline, and if the other end has gone. */
bool child_send(const ChildLink *link, const void *data, size_t size);
bool child_receive(const ChildLink *link, void *data, size_t size);

/* The rest is for the child. */

ChildLink child_link_to_parent(void);

/* From now on it can take this much more memory, and is ended by SIGXCPU after this much time. */
bool child_limit_self(size_t bytes, unsigned cpu_seconds);

/*
 * From now on it can open no file and no socket, and reach no other process but through its link.
 * Returns 0, or as an errno why the kernel has refused that.
 */
int child_confine_self(void);
