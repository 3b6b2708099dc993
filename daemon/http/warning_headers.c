#include "daemon/http/warning_headers.h"

#include <microhttpd.h>
#include <string.h>

#include "api/document/document.h"
#include "core/format/json.h"

/* Proxies commonly allow 4 KiB for all of a reply's headers. */
enum { LONGEST_DETAILS = 2500 };

static void add_codes(Exchange *exchange, const json_t *warnings)
{
    const char *codes = "";
    for (size_t i = 0; i < json_array_size(warnings); i++) {
        const char *code = json_get_string(json_array_get(warnings, i), "code");
        if (!strstr(codes, code))
            codes = arena_printf(exchange->arena, "%s%s%s", codes, *codes ? ", " : "", code);
    }
    exchange_add_header(exchange, "Kiln-Warnings", codes);
}

/* As JSON in ASCII, so that no name of an item can break out of the header. */
static void add_details(Exchange *exchange, const json_t *warnings)
{
    Buffer list = {0};
    for (size_t i = 0; i < json_array_size(warnings); i++) {
        char *entry =
            memory_check(json_dumps(json_array_get(warnings, i), JSON_COMPACT | JSON_ENSURE_ASCII));
        if (list.size + strlen(entry) < LONGEST_DETAILS)
            buffer_printf(&list, "%s%s", list.size ? "," : "", entry);
        free(entry);
    }
    exchange_add_header(exchange, "Kiln-Warning-Details",
                        arena_printf(exchange->arena, "[%s]", buffer_string(&list)));
    buffer_free(&list);
}

void warning_headers_add(Exchange *exchange, json_t *warnings)
{
    if (!exchange->warnings)
        exchange->warnings = json_give(exchange->arena, json_array());
    json_array_extend(exchange->warnings, warnings);
}

typedef struct {
    const char *const *keys;
    Warnings warnings;
} QueryCheck;

static enum MHD_Result check_key(void *context, enum MHD_ValueKind kind, const char *key,
                                 const char *value)
{
    (void)kind;
    (void)value;
    QueryCheck *check = context;
    for (const char *const *known = check->keys; *known; known++)
        if (strcasecmp(*known, key) == 0)
            return MHD_YES;
    warnings_add(&check->warnings, "unused_field",
                 "\"%.40s\" has no effect on this route, and is ignored", key);
    return MHD_YES;
}

void warning_headers_check_query(Exchange *exchange, const char *const *keys)
{
    QueryCheck check = {keys, {.arena = exchange->arena}};
    MHD_get_connection_values(exchange->connection, MHD_GET_ARGUMENT_KIND, check_key, &check);
    warning_headers_add(exchange, json_give(exchange->arena, document_warnings(&check.warnings)));
}

void warning_headers_write(Exchange *exchange)
{
    if (json_array_size(exchange->warnings) == 0)
        return;
    add_codes(exchange, exchange->warnings);
    add_details(exchange, exchange->warnings);
}
