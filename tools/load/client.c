#include "tools/load/client.h"

#include "core/format/json.h"
#include "grid/libcurl.h"
#include "tools/interrupt.h"

#define ANSWER_LIMIT (64 * MIB)

struct Client {
    const Target *target;
    CURL *curl;
    struct curl_slist *headers;
};

static size_t on_data(char *data, size_t size, size_t count, void *out)
{
    Buffer *body = out;
    buffer_add(body, data, size * count);
    return body->size <= ANSWER_LIMIT ? size * count : 0;
}

static int on_progress(void *context, curl_off_t a, curl_off_t b, curl_off_t c, curl_off_t d)
{
    (void)context, (void)a, (void)b, (void)c, (void)d;
    return interrupt_has_come();
}

static void close_client(void *self)
{
    Client *client = self;
    libcurl.easy_cleanup(client->curl);
    libcurl.slist_free_all(client->headers);
}

Client *client_new(Arena *arena, const Target *target)
{
    Client *client = ARENA_NEW(arena, Client);
    *client =
        (Client){target, memory_check(libcurl.easy_init()), libcurl.slist_append(NULL, "Expect:")};
    client->headers = libcurl.slist_append(client->headers, "Content-Type: application/json");
    if (target->token)
        client->headers = libcurl.slist_append(
            client->headers, arena_printf(arena, "Authorization: Bearer %s", target->token));
    libcurl.easy_setopt(client->curl, CURLOPT_HTTPHEADER, client->headers);
    libcurl.easy_setopt(client->curl, CURLOPT_PROTOCOLS_STR, "http,https");
    libcurl.easy_setopt(client->curl, CURLOPT_PROXY, "");
    libcurl.easy_setopt(client->curl, CURLOPT_NOSIGNAL, 1L);
    libcurl.easy_setopt(client->curl, CURLOPT_TIMEOUT, (long)target->timeout);
    libcurl.easy_setopt(client->curl, CURLOPT_WRITEFUNCTION, on_data);
    libcurl.easy_setopt(client->curl, CURLOPT_XFERINFOFUNCTION, on_progress);
    arena_defer(arena, close_client, client);
    return client;
}

static const char *header_of(CURL *curl, Arena *arena, const char *name)
{
    struct curl_header *header;
    return libcurl.easy_header(curl, name, 0, CURLH_HEADER, -1, &header) == CURLHE_OK
               ? arena_string(arena, header->value)
               : "";
}

/* A proxy's refusal is not a problem document, and is given as it is. */
static const char *describe_refusal(Arena *arena, const Answer *answer)
{
    Error ignored = {0};
    const json_t *problem = json_parse(arena, answer->body, &ignored);
    error_clear(&ignored);
    const char *code = json_string_value(json_object_get(problem, "code"));
    const char *detail = json_string_value(json_object_get(problem, "detail"));
    if (code && detail)
        return arena_printf(arena, "status %ld, %.40s: %.300s", answer->status, code, detail);
    return arena_printf(arena, "status %ld: %.300s", answer->status,
                        (const char *)answer->body.data);
}

typedef struct {
    const char *method, *path;
    Bytes body;
    const char *range;
    bool is_tidying; /* an interrupt does not end it */
} Call;

static Answer perform(Client *client, Arena *arena, Call call)
{
    CURL *curl = client->curl;
    Buffer received = {0};
    libcurl.easy_setopt(curl, CURLOPT_URL,
                        arena_printf(arena, "%s%s", client->target->url, call.path));
    libcurl.easy_setopt(curl, CURLOPT_RANGE, call.range);
    libcurl.easy_setopt(curl, CURLOPT_CUSTOMREQUEST, call.method);
    libcurl.easy_setopt(curl, CURLOPT_WRITEDATA, &received);
    libcurl.easy_setopt(curl, CURLOPT_NOPROGRESS, (long)call.is_tidying);
    if (call.body.data) {
        libcurl.easy_setopt(curl, CURLOPT_POSTFIELDSIZE_LARGE, (curl_off_t)call.body.size);
        libcurl.easy_setopt(curl, CURLOPT_POSTFIELDS, call.body.data);
    } else {
        libcurl.easy_setopt(curl, CURLOPT_HTTPGET, 1L);
    }
    CURLcode code = libcurl.easy_perform(curl);

    Answer answer = {
        .body = arena_adopt(arena, &received),
        .etag = header_of(curl, arena, "ETag"),
        .content_range = header_of(curl, arena, "Content-Range"),
        .bakes_made = header_of(curl, arena, "Kiln-Bakes-Made"),
    };
    if (code != CURLE_OK) {
        answer.failure = code == CURLE_OPERATION_TIMEDOUT ? "timeout" : "connection";
        answer.detail = libcurl.easy_strerror(code);
        return answer;
    }
    libcurl.easy_getinfo(curl, CURLINFO_RESPONSE_CODE, &answer.status);
    if (answer.status / 100 != 2) {
        answer.failure = arena_printf(arena, "http_%ld", answer.status);
        answer.detail = describe_refusal(arena, &answer);
    }
    return answer;
}

Answer client_get(Client *client, Arena *arena, const char *path, const char *range)
{
    return perform(client, arena, (Call){"GET", path, .range = range});
}

Answer client_put(Client *client, Arena *arena, const char *path, Bytes body)
{
    return perform(client, arena, (Call){"PUT", path, body});
}

Answer client_delete(Client *client, Arena *arena, const char *path)
{
    return perform(client, arena, (Call){"DELETE", path, .is_tidying = true});
}

json_t *client_get_json(Client *client, Arena *arena, const char *path, Error *err)
{
    Answer answer = client_get(client, arena, path, NULL);
    json_t *value = answer.failure ? NULL : json_parse(arena, answer.body, err);
    if (answer.failure)
        error_set(err, ERROR_SYSTEM, "%s", answer.detail);
    if (!value)
        error_prefix(err, "%s%s", client->target->url, path);
    return value;
}
