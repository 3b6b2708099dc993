/* What systemd's kilnd.service and its overrides say, for checks that are run outside of it. */
#pragma once

#include "core/base/arena.h"

#define UNIT_FILE_STATE_DIR "/var/lib/kiln"

typedef struct {
    const char *name;
    const char *path; /* NULL if it is not loaded from a plain file */
} UnitCredential;

typedef struct {
    UnitCredential *credentials;
    size_t credential_count;
    bool has_usual_sandbox; /* its user, and what it sees of the disk, are as Kiln ships them */
} UnitFile;

/* NULL unless the service is installed, and starts kilnd with that file of settings. */
const UnitFile *unit_file_read(Arena *arena, const char *config_file);

const UnitCredential *unit_file_credential(const UnitFile *unit, const char *name); /* or NULL */
