#include "tools/audit/examination.h"

#include "core/format/text.h"
#include "grid/outfit_request.h"
#include "tools/audit/asset_checks.h"
#include "tools/audit/outfit_checks.h"

enum { PORTRAIT_WIDTH = 160, PORTRAIT_HEIGHT = 240, PORTRAIT_RESOLUTION = 256 };

typedef struct {
    Audit *audit;
    Arena *arena;
    Findings findings;
    Request *request;
    Pipeline *pipeline; /* once it is resolved */
} Examination;

static bool read_outfit(Examination *exam, Uuid agent, Error *err)
{
    Audit *audit = exam->audit;
    OutfitQuery query = {
        .inquiry = {audit->grid, exam->arena, agent},
        .library = &audit->library,
        .warnings = &exam->request->warnings,
        .lenient = true,
        .awaited_version = CURRENT_OUTFIT_NO_VERSION,
    };
    CurrentOutfit outfit;
    if (!current_outfit_read(&query, &outfit, err))
        return false;
    AvatarRecord record = {0};
    if (grid_has(audit->grid, GRID_AVATAR) && !avatar_service_read(&query.inquiry, &record, err))
        return false;
    if (!outfit_check(&query, &outfit, &record, &exam->findings, err))
        return false;
    avatar_service_set_points(&record, &outfit.attached);
    request_add_attached_items(exam->request, &outfit.attached);
    return outfit_request_wear(exam->request, &query, &outfit.worn, &audit->assets, err);
}

/* Planning the bakes is all that it takes to hold the outfit against the limits. */
static bool make_nothing(void *context, Appearance *appearance, Error *err)
{
    (void)context, (void)appearance, (void)err;
    return true;
}

static bool look(Examination *exam, Uuid agent, Error *err)
{
    Audit *audit = exam->audit;
    if (!read_outfit(exam, agent, err))
        return false;
    exam->pipeline = pipeline_resolve(exam->request, audit->character, &audit->assets, err);
    if (!exam->pipeline)
        return false;
    if (!asset_check(audit, exam->pipeline, &exam->findings, err))
        return false;
    if (!pipeline_bake(exam->pipeline, audit->baker, make_nothing, NULL, err))
        return false;
    outfit_check_warnings(&exam->request->warnings, &exam->findings);
    return true;
}

static const char *kept(Arena *results, const char *text)
{
    return text_repair(results, bytes_of_string(text));
}

static void draw(Examination *exam, Resident *resident, Arena *results)
{
    static const char *const is_barer =
        "Part of an attachment is missing, so a portrait would show them barer than they dress.";
    Audit *audit = exam->audit;
    bool is_wanted = audit->count <= AUDIT_PORTRAIT_LIMIT || resident->finding_count > 0;
    if (!is_wanted || audit->portrait_count >= AUDIT_PORTRAIT_LIMIT)
        return;
    const bool *has_hole = exam->pipeline->figure->worn.has_hole;
    Buffer file = {0};
    Error why = {0};
    if (!*has_hole)
        pipeline_draw(exam->pipeline, PRODUCT_PORTRAIT, audit->body, audit->baker, &file, &why);
    if (*has_hole) {
        resident->trouble = is_barer;
    } else if (why.code) {
        resident->trouble =
            kept(results, arena_printf(exam->arena, "No portrait: %s.", why.message));
    } else {
        resident->portrait =
            (Bytes){(uint8_t *)arena_copy(results, buffer_bytes(&file)), file.size};
        audit->portrait_count++;
    }
    buffer_free(&file);
    error_clear(&why);
}

static Request *new_request(Arena *arena)
{
    Request *request = request_new(arena);
    request->missing = MISSING_SUBSTITUTE;
    request->resolution = PORTRAIT_RESOLUTION;
    request->scene.camera.width = PORTRAIT_WIDTH;
    request->scene.camera.height = PORTRAIT_HEIGHT;
    return request;
}

void examine(Audit *audit, Resident *resident, Arena *results)
{
    Arena *arena = arena_new();
    Examination exam = {audit, arena, {results}, new_request(arena)};
    Error why = {0};
    bool is_whole = look(&exam, resident->account.id, &why);
    if (why.code == ERROR_TOO_LARGE || why.code == ERROR_INVALID) {
        findings_add(&exam.findings, FAULT_PAST_LIMIT, NULL, "%s", why.message);
        error_clear(&why);
    }

    if (why.code) {
        resident->standing = STANDING_UNREAD;
        resident->trouble = kept(results, why.message);
    } else {
        resident->standing = exam.findings.count > 0 ? STANDING_FAULTY : STANDING_SOUND;
        resident->findings = exam.findings.items;
        resident->finding_count = exam.findings.count;
    }
    if (is_whole && audit->body)
        draw(&exam, resident, results);
    error_clear(&why);
    arena_free(arena);
}
