#include "daemon/process/check_grid.h"

#include "core/format/text.h"
#include "daemon/appearance/service.h"
#include "grid/diagnosis.h"

/* Returns the number of problems, which is 0 or 1. */
static int report(Error *finding, const char *subject, const char *place)
{
    if (!finding->code) {
        printf("ok: %s at %s\n", subject, place);
        return 0;
    }
    Buffer text = {0};
    text_escape(&text, finding->message);
    printf("problem: %s\n", buffer_string(&text));
    buffer_free(&text);
    error_clear(finding);
    return 1;
}

bool check_grid(Arena *arena, const Config *config, Error *err)
{
    const Service *service = service_new(arena, config, err);
    if (!service)
        return false;
    Error finding = {0};
    diagnosis_check_character(service->character, &finding);
    int problems = report(&finding, "the character", service->character->folder);

    for (GridService i = 0; i < GRID_SERVICE_COUNT; i++) {
        bool is_optional = i == GRID_ACCOUNTS || (i == GRID_AVATAR && !grid_has(service->grid, i));
        if (is_optional || (i == GRID_XBAKES && !config->publish_xbakes))
            continue;
        diagnosis_check_service(service->grid, i, arena, &finding);
        problems += report(&finding, diagnosis_service_name(i), grid_url(service->grid, i));
    }
    fflush(stdout);
    if (problems > 0)
        return FAIL(err, ERROR_GRID, "Kiln cannot dress this grid's residents yet");
    puts("Kiln can dress this grid's residents.");
    return true;
}
