#include "daemon/grid/grid.h"

#include <curl/curl.h>
#include <pthread.h>
#include <string.h>
#include <unistd.h>

#include "core/base/clock.h"
#include "daemon/grid/endpoint.h"

enum {
    MOST_REDIRECTS = 3,
    BRIEF_SECONDS = 3,
    FIRST_PAUSE_MICROSECONDS = 100000,
    HTTP_NOT_FOUND = 404
};

struct Grid {
    const Config *config;
    Metrics *metrics;
    Endpoints endpoints;
    Pool *pool;
    pthread_mutex_t lock;
    CURL **idle; /* as many as the pool has threads; the last used is used next */
    size_t idle_count;
};

static void close_handles(void *self)
{
    Grid *grid = self;
    while (grid->idle_count > 0)
        curl_easy_cleanup(grid->idle[--grid->idle_count]);
    pthread_mutex_destroy(&grid->lock);
    curl_global_cleanup();
}

Grid *grid_new(Arena *arena, const Config *config, Metrics *metrics, Error *err)
{
    Grid *grid = ARENA_NEW(arena, Grid);
    *grid = (Grid){.config = config, .metrics = metrics};
    if (!endpoints_read(arena, config, &grid->endpoints, err))
        return NULL;
    if (grid->endpoints.origin_count == 0)
        return grid;

    size_t size = (size_t)config->grid_connections;
    if (curl_global_init(CURL_GLOBAL_DEFAULT) != CURLE_OK) {
        error_set(err, ERROR_SYSTEM, "libcurl could not be set up");
        return NULL;
    }
    pthread_mutex_init(&grid->lock, NULL);
    grid->idle = arena_alloc(arena, size, sizeof(CURL *));
    while (grid->idle_count < size)
        grid->idle[grid->idle_count++] = memory_check(curl_easy_init());
    arena_defer(arena, close_handles, grid);
    grid->pool = pool_new(arena, size);
    return grid;
}

bool grid_has(const Grid *grid, GridService service)
{
    return grid->endpoints.services[service].base != NULL;
}

const char *grid_url(const Grid *grid, GridService service)
{
    return grid->endpoints.services[service].base;
}

const Config *grid_config(const Grid *grid)
{
    return grid->config;
}

/* One call, through its redirects and retries. */
typedef struct {
    Grid *grid;
    GridCall *call;
    const Endpoint *endpoint;
    Arena *arena;
    CURL *curl;
    Buffer content;
    bool may_retry;
} Transfer;

static size_t on_data(char *data, size_t size, size_t count, void *context)
{
    Transfer *transfer = context;
    if (transfer->content.size + size * count > transfer->grid->config->max_asset)
        return 0;
    buffer_add(&transfer->content, data, size * count);
    return size * count;
}

/* A service's credentials go only to that service's own server. */
static CURLcode perform(Transfer *transfer, const char *url, bool at_home)
{
    CURL *curl = transfer->curl;
    const GridCall *call = transfer->call;
    const Config *config = transfer->grid->config;
    struct curl_slist *headers = memory_check(curl_slist_append(NULL, "Expect:"));
    curl_easy_reset(curl);
    curl_easy_setopt(curl, CURLOPT_URL, url);
    curl_easy_setopt(curl, CURLOPT_PROTOCOLS_STR, "http,https");
    curl_easy_setopt(curl, CURLOPT_PROXY, "");
    curl_easy_setopt(curl, CURLOPT_NOSIGNAL, 1L);
    curl_easy_setopt(
        curl, CURLOPT_TIMEOUT,
        (long)(call->brief ? MIN(BRIEF_SECONDS, config->grid_timeout) : config->grid_timeout));
    curl_easy_setopt(curl, CURLOPT_MAXFILESIZE_LARGE, (curl_off_t)config->max_asset);
    curl_easy_setopt(curl, CURLOPT_USERAGENT, "kilnd/" PACKAGE_VERSION);
    curl_easy_setopt(curl, CURLOPT_WRITEFUNCTION, on_data);
    curl_easy_setopt(curl, CURLOPT_WRITEDATA, transfer);
    if (at_home && transfer->endpoint->user) {
        curl_easy_setopt(curl, CURLOPT_USERNAME, transfer->endpoint->user);
        curl_easy_setopt(curl, CURLOPT_PASSWORD, transfer->endpoint->password);
    }
    if (call->type) {
        const char *type = arena_printf(transfer->arena, "Content-Type: %s", call->type);
        headers = memory_check(curl_slist_append(headers, type));
        curl_easy_setopt(curl, CURLOPT_POSTFIELDSIZE_LARGE, (curl_off_t)call->body.size);
        curl_easy_setopt(curl, CURLOPT_POSTFIELDS, call->body.data);
    }
    curl_easy_setopt(curl, CURLOPT_HTTPHEADER, headers);
    transfer->content.size = 0;
    CURLcode code = curl_easy_perform(curl);
    curl_easy_setopt(curl, CURLOPT_HTTPHEADER, NULL);
    curl_slist_free_all(headers);
    curl_easy_getinfo(curl, CURLINFO_RESPONSE_CODE, &transfer->call->status);
    return code;
}

/* Robust's "no such asset" has no body. A 404 with a page is a port without the service. */
static bool judge(Transfer *transfer, CURLcode code, Error *err)
{
    long status = transfer->call->status;
    bool too_large = code == CURLE_WRITE_ERROR || code == CURLE_FILESIZE_EXCEEDED;
    transfer->may_retry = code == CURLE_OK ? status >= 500 : !too_large;
    transfer->call->too_large = too_large;
    if (too_large)
        return FAIL(err, ERROR_GRID, "the reply is larger than max_asset, %zu bytes",
                    transfer->grid->config->max_asset);
    if (code != CURLE_OK)
        return FAIL(err, code == CURLE_OPERATION_TIMEDOUT ? ERROR_GRID_TIMEOUT : ERROR_GRID, "%s",
                    curl_easy_strerror(code));
    if (status == HTTP_NOT_FOUND)
        return (!transfer->call->type && transfer->content.size == 0) ||
               FAIL(err, ERROR_GRID, "status 404: that server does not have this service");
    if (status / 100 != 2)
        return FAIL(err, ERROR_GRID, "status %ld%s", status,
                    status == 401 ? ": check grid_user and its password" : "");
    transfer->call->reply = blob_new(buffer_bytes(&transfer->content));
    return true;
}

static bool attempt(Transfer *transfer, const char *url, Error *err)
{
    const char *home = transfer->endpoint->origin;
    const char *origin = home;
    for (int redirects = 0;; redirects++) {
        CURLcode code = perform(transfer, url, strcmp(origin, home) == 0);
        const char *next = NULL;
        curl_easy_getinfo(transfer->curl, CURLINFO_REDIRECT_URL, &next);
        if (code != CURLE_OK || !next || redirects == MOST_REDIRECTS)
            return judge(transfer, code, err);
        url = arena_string(transfer->arena, next);
        transfer->may_retry = false;
        if (!(origin = endpoints_permit(&transfer->grid->endpoints, transfer->arena, url, err)))
            return false;
    }
}

typedef struct {
    Grid *grid;
    GridCall *calls;
    Error *errors;
    double start_by; /* calls queue for a connection, but not for ever */
    atomic_bool failed;
} Batch;

static void make_call(Batch *batch, Transfer *transfer, Error *err)
{
    Grid *grid = batch->grid;
    const char *url =
        arena_printf(transfer->arena, "%s%s", transfer->endpoint->base, transfer->call->path);
    double started = clock_seconds();
    if (started > batch->start_by)
        error_set(err, ERROR_GRID_TIMEOUT, "every connection to the grid is taken");
    for (int tries = 0; !err->code && !attempt(transfer, url, err); tries++) {
        if (!transfer->may_retry || transfer->call->brief || tries == grid->config->grid_retries ||
            batch->failed)
            break;
        error_clear(err);
        usleep(FIRST_PAUSE_MICROSECONDS << tries);
    }
    metrics_stage(grid->metrics, "grid", clock_seconds() - started);
    if (err->code) {
        error_prefix(err, "the grid, at %s", url);
        batch->failed = true;
    }
}

static void run_call(void *context, size_t index)
{
    Batch *batch = context;
    Grid *grid = batch->grid;
    GridCall *call = &batch->calls[index];
    if (batch->failed)
        return;
    Transfer transfer = {grid, call, &grid->endpoints.services[call->service], arena_new()};
    pthread_mutex_lock(&grid->lock);
    transfer.curl = grid->idle[--grid->idle_count];
    pthread_mutex_unlock(&grid->lock);
    make_call(batch, &transfer, &batch->errors[index]);
    pthread_mutex_lock(&grid->lock);
    grid->idle[grid->idle_count++] = transfer.curl;
    pthread_mutex_unlock(&grid->lock);
    buffer_free(&transfer.content);
    arena_free(transfer.arena);
}

bool grid_call(Grid *grid, GridCall *calls, size_t count, Error *err)
{
    const Config *config = grid->config;
    Batch batch = {grid, calls, memory_new(count, sizeof(Error)),
                   clock_seconds() + config->grid_timeout * (config->grid_retries + 2)};
    pool_for(grid->pool, count, run_call, &batch);
    for (size_t i = 0; i < count; i++)
        error_merge(err, &batch.errors[i]);
    free(batch.errors);
    return !batch.failed;
}
