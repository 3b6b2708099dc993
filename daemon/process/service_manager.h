/* The service manager, where there is one. Without libsystemd these do nothing. */
#pragma once

void service_manager_notify(const char *state); /* such as "READY=1" */

/* The listening sockets handed to the daemon, or -1. The one named "public" is for viewers. */
void service_manager_sockets(int *api, int *public);
