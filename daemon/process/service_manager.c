#include "daemon/process/service_manager.h"

#ifdef HAVE_SYSTEMD

#include <stdlib.h>
#include <string.h>
#include <systemd/sd-daemon.h>

void service_manager_notify(const char *state)
{
    sd_notify(0, state);
}

void service_manager_sockets(int *api, int *public)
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

void service_manager_notify(const char *state)
{
    (void)state;
}

void service_manager_sockets(int *api, int *public)
{
    *api = *public = -1;
}

#endif
