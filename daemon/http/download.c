#include "daemon/http/download.h"

#include <ctype.h>
#include <microhttpd.h>
#include <string.h>
#include <strings.h>

typedef enum { RANGE_IGNORED, RANGE_PART, RANGE_UNSATISFIABLE } RangeKind;

/* Returns false if there are no digits. A number too large to hold is past any end. */
static bool read_number(const char **text, size_t *number)
{
    if (!isdigit((uint8_t) * *text))
        return false;
    char *end;
    unsigned long long value = strtoull(*text, &end, 10);
    *number = (size_t)MIN(value, SIZE_MAX);
    *text = end;
    return true;
}

/*
 * A malformed header is ignored. So are several ranges, for which the whole file is a right answer.
 */
static RangeKind parse_range(const char *header, size_t size, size_t *first, size_t *last)
{
    if (strncasecmp(header, "bytes=", strlen("bytes=")) != 0)
        return RANGE_IGNORED;
    const char *text = header + strlen("bytes=");
    text += strspn(text, " \t");
    bool has_first = read_number(&text, first);
    if (*text++ != '-')
        return RANGE_IGNORED;
    bool has_last = read_number(&text, last);
    if (text[strspn(text, " \t")] || !(has_first || has_last) ||
        (has_first && has_last && *last < *first))
        return RANGE_IGNORED;
    if (!has_first)
        *first = size - MIN(*last, size);
    *last = has_first && has_last ? MIN(*last, size - 1) : size - 1;
    return *first < size ? RANGE_PART : RANGE_UNSATISFIABLE;
}

bool download_reply(Exchange *exchange, const Blob *file, const char *type, DownloadLife life,
                    Error *err)
{
    Arena *arena = exchange->arena;
    const char *tag = arena_printf(arena, "\"%.32s\"", digest_text(file->digest).text);
    const char *known = exchange_header(exchange, "If-None-Match");
    bool unchanged = known && (strcmp(known, "*") == 0 || strstr(known, tag));

    const char *range = exchange_header(exchange, "Range");
    const char *condition = exchange_header(exchange, "If-Range");
    size_t size = file->bytes.size;
    size_t first = 0;
    size_t last = 0;
    RangeKind kind = range && !unchanged && (!condition || strcmp(condition, tag) == 0)
                         ? parse_range(range, size, &first, &last)
                         : RANGE_IGNORED;
    if (kind == RANGE_UNSATISFIABLE) {
        exchange_add_header(exchange, "Content-Range", arena_printf(arena, "bytes */%zu", size));
        return FAIL(err, ERROR_RANGE, "the range starts past the file's %zu bytes", size);
    }

    exchange_add_header(exchange, "ETag", tag);
    exchange_add_header(exchange, "Accept-Ranges", "bytes");
    exchange_add_header(
        exchange, "Cache-Control",
        arena_printf(arena, "%s, %s", exchange->is_public ? "public" : "private",
                     life == DOWNLOAD_IMMUTABLE ? "max-age=31536000, immutable" : "no-cache"));
    /* libmicrohttpd takes the length from the content of a 304, and does not send it. */
    if (kind == RANGE_IGNORED)
        return exchange_reply(exchange, unchanged ? MHD_HTTP_NOT_MODIFIED : MHD_HTTP_OK, type,
                              file->bytes);
    exchange_add_header(exchange, "Content-Range",
                        arena_printf(arena, "bytes %zu-%zu/%zu", first, last, size));
    return exchange_reply(exchange, MHD_HTTP_PARTIAL_CONTENT, type,
                          bytes_first(bytes_after(file->bytes, first), last - first + 1));
}
