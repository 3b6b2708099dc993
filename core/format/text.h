/* Text as people save it. Every text format comes in through text_decode(). */
#pragma once

#include "core/base/arena.h"
#include "core/base/error.h"

/*
 * Returns UTF-8 with LF line ends and no byte-order mark or trailing NULs. Reads UTF-8, UTF-16
 * and UTF-32 with or without a mark, and takes bytes that are not UTF-8 as Windows-1252.
 */
char *text_decode(Arena *arena, Bytes file, Error *err);

/*
 * The same for a reader that stops by itself, so the text just ends at a NUL. With `only_lf`, a CR
 * that no LF follows is a space, and no line end.
 */
char *text_decode_loosely(Arena *arena, Bytes file, bool only_lf);

/* A file that holds one line, such as a secret. Errors name the path, never the content. */
char *text_read_line(Arena *arena, const char *path, Error *err);

/* The start of a file as ASCII without leading space, for telling formats apart. */
Bytes text_peek(Arena *arena, Bytes file);

/* Valid UTF-8 for any bytes, such as a file's name. */
char *text_repair(Arena *arena, Bytes bytes);

/* Appends text that is safe on one line of a log or terminal: controls become \xNN. */
void text_escape(Buffer *out, const char *text);

/* These cut the string in place, and move *rest on. Both return NULL at the end. */
char *text_next_line(char **rest);
char *text_next_word(char **rest);

char *text_trim(char *text); /* in place */

/* How many bytes at that place are a space, or a mark without width, from beyond ASCII. */
size_t text_wide_space_at(const char *at);

char *text_plain_spaces(Arena *arena, const char *text); /* a copy in which those are spaces */
