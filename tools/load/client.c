#include "tools/load/client.h"

#include "core/format/json.h"
#include "tools/libcurl.h"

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

Answer client_call(Client *client, Arena *arena, const char *path, const json_t *body,
                   const char *range)
{
    CURL *curl = client->curl;
    Buffer sent = {0};
    Buffer received = {0};
    libcurl.easy_setopt(curl, CURLOPT_URL, arena_printf(arena, "%s%s", client->target->url, path));
    libcurl.easy_setopt(curl, CURLOPT_RANGE, range);
    libcurl.easy_setopt(curl, CURLOPT_CUSTOMREQUEST, body ? "PUT" : NULL);
    libcurl.easy_setopt(curl, CURLOPT_WRITEDATA, &received);
    if (body) {
        json_write(&sent, body, false);
        libcurl.easy_setopt(curl, CURLOPT_POSTFIELDS, buffer_string(&sent));
    } else {
        libcurl.easy_setopt(curl, CURLOPT_HTTPGET, 1L);
    }
    CURLcode code = libcurl.easy_perform(curl);
    buffer_free(&sent);

    Answer answer = {
        .body = arena_adopt(arena, &received),
        .etag = header_of(curl, arena, "ETag"),
        .content_range = header_of(curl, arena, "Content-Range"),
    };
    if (code != CURLE_OK) {
        answer.failure = code == CURLE_OPERATION_TIMEDOUT ? "timeout" : "connection";
        answer.detail = libcurl.easy_strerror(code);
        return answer;
    }
    libcurl.easy_getinfo(curl, CURLINFO_RESPONSE_CODE, &answer.status);
    if (answer.status / 100 != 2) {
        answer.failure = arena_printf(arena, "http_%ld", answer.status);
        answer.detail = arena_printf(arena, "status %ld: %.300s", answer.status,
                                     (const char *)answer.body.data);
    }
    return answer;
}

json_t *client_get_json(Client *client, Arena *arena, const char *path, Error *err)
{
    Answer answer = client_call(client, arena, path, NULL, NULL);
    json_t *value = answer.failure ? NULL : json_parse(arena, answer.body, err);
    if (answer.failure)
        error_set(err, ERROR_SYSTEM, "%s", answer.detail);
    if (!value)
        error_prefix(err, "%s%s", client->target->url, path);
    return value;
}
