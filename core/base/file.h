/* Whole files and folders. Errors name the path. */
#pragma once

#include "core/base/blob.h"
#include "core/base/error.h"

#define FILE_SIZE_LIMIT (128 * MIB)

/* Reads pipes too. A file that is not there gives ERROR_NOT_FOUND. */
Blob *file_read(const char *path, Error *err);

/* Replaces the file in one step, so that a failure leaves the old one whole. */
bool file_write(const char *path, Bytes content, Error *err);

bool file_exists(const char *path);
bool file_is_folder(const char *path);
const char *file_base_name(const char *path);
bool file_has_suffix(const char *path, const char *suffix); /* in either letter case */

/* Makes the folder and any missing parents. */
bool file_make_folder(const char *path, Error *err);

typedef struct {
    const char **paths;
    size_t count;
} FileList;

/* The regular files of a folder, hidden ones aside, by name: 2-x comes before 10-x. */
bool file_list(Arena *arena, const char *folder, FileList *list, Error *err);
