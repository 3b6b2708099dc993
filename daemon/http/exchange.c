#include "daemon/http/exchange.h"

#include <microhttpd.h>
#include <string.h>
#include <strings.h>

#include "core/base/file.h"
#include "core/format/json.h"
#include "core/format/llsd.h"

const char *exchange_header(const Exchange *exchange, const char *name)
{
    return MHD_lookup_connection_value(exchange->connection, MHD_HEADER_KIND, name);
}

const char *exchange_query(const Exchange *exchange, const char *name)
{
    return MHD_lookup_connection_value(exchange->connection, MHD_GET_ARGUMENT_KIND, name);
}

bool exchange_has_type(const Exchange *exchange, const char *media_type)
{
    const char *given = exchange_header(exchange, "Content-Type");
    return given && strcspn(given, "; ") == strlen(media_type) &&
           strncasecmp(given, media_type, strlen(media_type)) == 0;
}

bool exchange_uuid(const Exchange *exchange, size_t capture, Uuid *id, Error *err)
{
    const char *text = exchange->captures[capture];
    if (!uuid_parse(bytes_of_string(text), id))
        return FAIL(err, ERROR_INVALID, "\"%.60s\" in the path is not a UUID", text);
    return true;
}

void exchange_add_header(Exchange *exchange, const char *name, const char *value)
{
    Arena *arena = exchange->reply_arena;
    Header header = {name, arena_string(arena, value)};
    *ARENA_APPEND(arena, exchange->headers, exchange->header_count) = header;
}

bool exchange_reply(Exchange *exchange, unsigned status, const char *type, Bytes content)
{
    exchange->status = status;
    exchange->content = content;
    if (type)
        exchange_add_header(exchange, "Content-Type", type);
    return true;
}

bool exchange_reply_buffer(Exchange *exchange, unsigned status, const char *type, Buffer *content)
{
    size_t size = content->size;
    buffer_free(&exchange->reply);
    exchange->reply = (Buffer){memory_resize(content->data, size), size, size};
    *content = (Buffer){0};
    return exchange_reply(exchange, status, type, buffer_bytes(&exchange->reply));
}

/* The q of a media type in an Accept header; 0 if it is not named. */
static double preference(const char *accept, const char *type)
{
    const char *named = strcasestr(accept, type);
    if (!named)
        return 0;
    const char *q = strstr(named, "q=");
    return q && q < named + strcspn(named, ",") ? strtod(q + strlen("q="), NULL) : 1;
}

static LlsdStringType llsd_type_of(const char *key)
{
    if (strcmp(key, "id") == 0 || file_has_suffix(key, "_id") || strcmp(key, "textures") == 0 ||
        strcmp(key, "missing_assets") == 0)
        return LLSD_UUID;
    bool binary = strcmp(key, "texture_entry") == 0 || strcmp(key, "body") == 0 ||
                  strcmp(key, "packet") == 0 || file_has_suffix(key, "_base64");
    return binary ? LLSD_BASE64 : LLSD_STRING;
}

bool exchange_reply_llsd(Exchange *exchange, unsigned status, json_t *value)
{
    Buffer text = {0};
    llsd_write_xml(&text, value, llsd_type_of);
    json_decref(value);
    return exchange_reply_buffer(exchange, status, EXCHANGE_LLSD_TYPE, &text);
}

bool exchange_reply_value(Exchange *exchange, unsigned status, json_t *value)
{
    const char *accept = exchange_header(exchange, "Accept");
    exchange_add_header(exchange, "Vary", "Accept");
    if (exchange->speaks_for_viewer ||
        (accept && preference(accept, EXCHANGE_LLSD_TYPE) > preference(accept, "application/json")))
        return exchange_reply_llsd(exchange, status, value);
    Buffer text = {0};
    json_write(&text, value, false);
    json_decref(value);
    return exchange_reply_buffer(exchange, status, "application/json", &text);
}
