#include "core/base/error.h"

#include <errno.h>
#include <string.h>

#include "core/base/buffer.h"
#include "core/base/memory.h"

static void replace_message(Error *err, Buffer *message)
{
    buffer_string(message);
    free(err->message);
    err->message = (char *)message->data;
}

void error_set(Error *err, ErrorCode code, const char *format, ...)
{
    Buffer message = {0};
    va_list arguments;
    va_start(arguments, format);
    buffer_vprintf(&message, format, arguments);
    va_end(arguments);
    error_clear(err);
    err->code = code;
    replace_message(err, &message);
}

void error_prefix(Error *err, const char *format, ...)
{
    Buffer message = {0};
    va_list arguments;
    va_start(arguments, format);
    buffer_vprintf(&message, format, arguments);
    va_end(arguments);
    buffer_printf(&message, ": %s", err->message);
    replace_message(err, &message);
}

void error_append(Error *err, const char *format, ...)
{
    Buffer message = {0};
    buffer_add_string(&message, err->message);
    va_list arguments;
    va_start(arguments, format);
    buffer_vprintf(&message, format, arguments);
    va_end(arguments);
    replace_message(err, &message);
}

void error_from_errno(Error *err, const char *subject)
{
    error_set(err, ERROR_SYSTEM, "%s: %m", subject);
}

/* Returns false if the id was listed already. */
static bool list_id(Error *err, Uuid id)
{
    if (uuid_find(err->ids, err->id_count, id) < err->id_count)
        return false;
    err->ids = memory_resize(err->ids, (err->id_count + 1) * sizeof id);
    err->ids[err->id_count++] = id;
    return true;
}

void error_add_id(Error *err, ErrorCode code, Uuid id, const char *reason)
{
    Error one = {0};
    error_set(&one, code, "%s %s: %s", code == ERROR_MISSING_TEXTURE ? "texture" : "asset",
              uuid_text(id).text, reason);
    list_id(&one, id);
    error_merge(err, &one);
}

static void join(Error *err, const Error *from)
{
    bool any_new = false;
    for (size_t i = 0; i < from->id_count; i++)
        any_new |= list_id(err, from->ids[i]);
    if (any_new) {
        Buffer message = {0};
        buffer_printf(&message, "%s; %s", err->message, from->message);
        replace_message(err, &message);
    }
}

void error_merge(Error *err, Error *from)
{
    if (from->code && (!err->code || (err->ids && !from->ids))) {
        error_clear(err);
        *err = *from;
        *from = (Error){0};
        return;
    }
    if (err->ids && err->code == from->code)
        join(err, from);
    error_clear(from);
}

void error_copy(Error *err, const Error *from)
{
    error_set(err, from->code, "%s", from->message);
    for (size_t i = 0; i < from->id_count; i++)
        list_id(err, from->ids[i]);
}

void error_clear(Error *err)
{
    free(err->message);
    free(err->ids);
    memset(err, 0, sizeof *err);
}
