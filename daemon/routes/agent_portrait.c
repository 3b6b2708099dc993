/* An agent's portrait for a grid's web pages, which is attempted once for each outfit. */
#include <string.h>

#include "api/document/stored_document.h"
#include "api/request/fields.h"
#include "core/base/clock.h"
#include "core/format/json.h"
#include "daemon/http/download.h"
#include "daemon/http/warning_headers.h"
#include "daemon/routes/agents.h"
#include "daemon/routes/render_export.h"
#include "daemon/routes/routes.h"
#include "daemon/routes/stored_agent.h"
#include "daemon/store/portrait_table.h"
#include "daemon/store/privacy_table.h"

/* What was missing may turn up, and a limit may be raised. A refresh ends these sooner. */
#define LIFE_WITH_GAPS (600 * CLOCK_SECOND)
#define LIFE_OF_IMPOSSIBLE (24 * 3600 * CLOCK_SECOND)

/* After a failure that may pass, the next attempt waits this many times as long as that took. */
enum { REST_AFTER_FAILURE = 10 };

/* A failure that has to be remembered has this long for it, even if the deadline was its cause. */
#define REMEMBERING_SECONDS 1.0

typedef struct {
    Exchange *exchange;
    Request *request;
    PortraitPlace place;
    json_t *document;
    int64_t revision;
} Sitting;

static bool is_stored_size(int size)
{
    return size == 128 || size == 256 || size == 512;
}

/* The rest of the query is no error, since web pages add to it to get past caches. */
static bool read_options(Exchange *exchange, Sitting *sitting, Error *err)
{
    static const char *const keys[] = {"view", "size"};
    Request *request = request_new(exchange->arena);
    request->missing = MISSING_SKIP;
    for (size_t i = 0; i < COUNT_OF(keys); i++) {
        const char *text = exchange_query(exchange, keys[i]);
        if (text && !fields_read_text(request, keys[i], bytes_of_string(text), err))
            return false;
    }
    const Camera *camera = &request->scene.camera;
    if (exchange->is_public && !is_stored_size(camera->width))
        return FAIL(err, ERROR_INVALID, "size: must be 128, 256 or 512");
    *sitting =
        (Sitting){exchange, request, {.head_only = camera->head_only, .size = camera->width}};
    return exchange_uuid(exchange, 0, &sitting->place.agent, err);
}

static bool find_stored(Sitting *sitting, Portraits *stored, Error *err)
{
    Exchange *exchange = sitting->exchange;
    sitting->document = agents_load(exchange, sitting->place.agent, &sitting->revision, err);
    if (!sitting->document)
        return false;
    sitting->place.look = stored_document_look(sitting->document, exchange->service->character);
    *stored = (Portraits){0};
    if (!is_stored_size(sitting->place.size))
        return true;
    return portrait_table_get(exchange->store, exchange->arena, &sitting->place, stored, err);
}

static bool has_warning(const Warnings *warnings, const char *code)
{
    for (size_t i = 0; i < warnings->count; i++)
        if (strcmp(warnings->items[i].code, code) == 0)
            return true;
    return false;
}

static bool draw(const Sitting *sitting, Portrait *portrait, Error *err)
{
    Exchange *exchange = sitting->exchange;
    Pipeline *pipeline = stored_agent_recall_to_draw(exchange, sitting->request,
                                                     sitting->place.agent, sitting->document, err);
    if (!pipeline)
        return false;
    Buffer file = {0};
    if (!render_export_draw(exchange, pipeline, PRODUCT_PORTRAIT, &file, err))
        return false;
    const Warnings *warnings = &sitting->request->warnings;
    Buffer text = {0};
    json_write(&text, json_give(exchange->arena, document_warnings(warnings)), false);

    /* Without its point, a garment may hang somewhere else than it is worn. */
    bool is_barer = *pipeline->figure->worn.has_hole || has_warning(warnings, "attachments_unread");
    bool has_gap = is_barer || has_warning(warnings, "incomplete_attachment") ||
                   has_warning(warnings, "missing_textures");
    *portrait = (Portrait){
        .kind = is_barer ? PORTRAIT_BARER : PORTRAIT_WHOLE,
        .good_until = has_gap ? clock_timestamp() + LIFE_WITH_GAPS : PORTRAIT_FOR_GOOD,
        .warnings = arena_adopt(exchange->arena, &text),
        .png = shared_give(exchange->arena, blob_from_buffer(&file)),
    };
    return true;
}

static Portrait failed_portrait(const Error *why, int64_t began)
{
    int64_t now = clock_timestamp();
    bool is_outfits_fault =
        why->code == ERROR_TOO_LARGE || why->code == ERROR_INCOMPLETE || why->code == ERROR_INVALID;
    if (is_outfits_fault)
        return (Portrait){PORTRAIT_IMPOSSIBLE, now + LIFE_OF_IMPOSSIBLE, BYTES_LITERAL("[]")};
    return (Portrait){PORTRAIT_POSTPONED, now + REST_AFTER_FAILURE * (now - began),
                      BYTES_LITERAL("[]")};
}

/* Whatever comes of it is stored. A store that cannot take it does not cost the picture. */
static bool attempt(const Sitting *sitting, Portrait *portrait, Error *err)
{
    int64_t began = clock_timestamp();
    bool is_drawn = draw(sitting, portrait, err);
    if (!is_drawn)
        *portrait = failed_portrait(err, began);
    if (!is_stored_size(sitting->place.size))
        return is_drawn;

    StoreAccess access = sitting->exchange->store;
    Allowance time = {
        MAX(allowance_deadline(access.allowance), clock_seconds() + REMEMBERING_SECONDS)};
    access.allowance = &time;
    Error ignored = {0};
    portrait_table_put(access, &sitting->place, portrait, sitting->revision, &ignored);
    error_clear(&ignored);
    return is_drawn;
}

static bool is_good(const Portrait *portrait)
{
    return portrait->good_until > clock_timestamp();
}

static bool send_picture(Exchange *exchange, const Blob *png, Error *err)
{
    Service *service = exchange->service;
    SharedFiles *files = exchange->is_public ? service->viewer_files : service->client_files;
    const Blob *file = shared_files_open(files, exchange->reply_arena,
                                         digest_of(KEY_BYTES(png->digest)), png, err);
    if (!file)
        return false;
    return download_reply(exchange, file, "image/png", DOWNLOAD_CHANGES, err);
}

/* An operator gets the picture as it is now, or the reason why there is none. */
bool route_portrait(Exchange *exchange, Error *err)
{
    Sitting sitting;
    if (!read_options(exchange, &sitting, err))
        return false;
    Portraits stored;
    if (!find_stored(&sitting, &stored, err))
        return false;
    Portrait portrait = is_good(&stored.whole) ? stored.whole : stored.lesser;
    if (!is_good(&portrait) || !portrait.png) {
        if (!attempt(&sitting, &portrait, err))
            return false;
    }
    warning_headers_add(exchange, json_parse(exchange->arena, portrait.warnings, err));
    if (err->code)
        return false;
    return send_picture(exchange, portrait.png, err);
}

/* Every cause looks alike, since it could name the resident's items or tell of their choice. */
static bool has_no_portrait(Error *err)
{
    return FAIL(err, ERROR_NOT_FOUND, "the agent has no portrait");
}

/* The public gets the last whole picture, and nothing else. */
bool route_public_portrait(Exchange *exchange, Error *err)
{
    Sitting sitting;
    if (!read_options(exchange, &sitting, err))
        return false;
    bool is_excluded;
    if (!privacy_table_get(exchange->store, sitting.place.agent, &is_excluded, err))
        return false;
    if (is_excluded)
        return has_no_portrait(err);
    Portraits stored;
    if (!find_stored(&sitting, &stored, err))
        return err->code == ERROR_NOT_FOUND ? has_no_portrait(err) : false;

    Portrait latest = is_good(&stored.whole) ? stored.whole : stored.lesser;
    Error why = {0};
    if (!is_good(&latest))
        attempt(&sitting, &latest, &why);
    error_clear(&why);
    const Blob *png = latest.kind == PORTRAIT_WHOLE ? latest.png : stored.whole.png;
    if (png)
        return send_picture(exchange, png, err);
    if (latest.kind == PORTRAIT_POSTPONED)
        return FAIL(err, ERROR_BUSY, "the portrait cannot be drawn just now");
    return has_no_portrait(err);
}

bool route_public_portrait_at_once(Exchange *exchange, Error *err)
{
    if (!exchange->service->config->public_portraits)
        return FAIL(err, ERROR_NOT_FOUND, "portraits are not public: see public_portraits");
    return true;
}
