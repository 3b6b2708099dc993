#include "daemon/supervisor.h"

#ifdef HAVE_SYSTEMD

#include <stdlib.h>
#include <string.h>
#include <systemd/sd-daemon.h>

void supervisor_notify(const char *state)
{
    sd_notify(0, state);
}

void supervisor_sockets(int *api, int *public)
{
    char **names = NULL;
    int count = sd_listen_fds_with_names(0, &names);
    *api = *public = -1;
    for (int i = 0; i < count; i++) {
        *(strcmp(names[i], "public") == 0 ? public : api) = SD_LISTEN_FDS_START + i;
        free(names[i]);
    }
    free(names);
}

#else

void supervisor_notify(const char *state)
{
    (void)state;
}

void supervisor_sockets(int *api, int *public)
{
    *api = *public = -1;
}

#endif
