/* Who may open a file, in words that tell an operator what to change. */
#pragma once

#include "core/base/arena.h"
#include "core/base/error.h"

/* Adds whose the file is, or the folder that hides it, and who is asking. Returns false. */
bool file_permission_blame(const char *path, Error *err);

/* Fails if this process is denied that mode of access(). A file that is not there passes. */
bool file_permission_check(const char *path, int mode, Error *err);

/* The file, or a folder above it, that only its owner or group may read; or else NULL. */
const char *file_permission_find_private(Arena *arena, const char *path);
