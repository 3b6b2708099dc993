/* The fields of portraits and exports: whom they show, the poses and the camera. */
#include <string.h>

#include "api/request/field_value.h"
#include "core/format/json.h"

enum { SMALLEST_PORTRAIT = 16, LARGEST_PORTRAIT = 2048 };

static bool read_pose(Request *request, const json_t *entry, Error *err)
{
    RequestPose pose = {.name =
                            arena_printf(request->arena, "poses[%zu]", request->scene.pose_count)};
    const json_t *text = json_object_get(entry, "text");
    if (json_is_string(text))
        pose.file = shared_give(request->arena, blob_new(json_bytes(text)));
    else if (json_is_string(entry))
        field_uuid(entry, &pose.asset_id, err);
    else
        field_source(request, entry, &pose.asset_id, &pose.file, err);
    if (err->code)
        return false;
    if (!field_expect(json_object_size(entry) <= 1,
                      "only one of \"asset_id\", \"data\" and \"text\"", err))
        return false;
    return request_add_pose(request, pose, err);
}

static bool read_agent(Request *request, const json_t *value, Error *err)
{
    request->scene.of_agent = true;
    return field_uuid(value, &request->scene.agent_id, err);
}

static bool read_time(Request *request, const json_t *value, Error *err)
{
    bool is_time = json_is_number(value) && json_number_value(value) >= 0;
    if (!field_expect(is_time, "a number of seconds, 0 or more", err))
        return false;
    return field_float(value, 0, 1e6F, &request->scene.time, err);
}

static bool read_stance(Request *request, const json_t *value, Error *err)
{
    static const char *const names[] = {
        [STANCE_T] = "t", [STANCE_RELAXED] = "relaxed", [STANCE_NATURAL] = "natural", NULL};
    int choice = STANCE_T;
    bool ok = field_choice(value, names, &choice, err);
    request->scene.has_stance = true;
    request->scene.stance = (StanceKind)choice;
    return ok;
}

static bool read_lod(Request *request, const json_t *value, Error *err)
{
    return json_is_number(value) ? field_int(value, LOD_HIGH, LOD_LOWEST, &request->scene.lod, err)
                                 : field_choice(value, lod_names, &request->scene.lod, err);
}

static bool read_animate(Request *request, const json_t *value, Error *err)
{
    return field_switch(value, &request->scene.animate, err);
}

static bool read_view(Request *request, const json_t *value, Error *err)
{
    int choice;
    bool ok = field_choice(value, (const char *[]){"full", "head", NULL}, &choice, err);
    request->scene.camera.head_only = choice == 1;
    return ok;
}

static bool read_turn(Request *request, const json_t *value, Error *err)
{
    if (!field_expect(json_is_number(value), "a number of degrees", err))
        return false;
    return field_float(value, -1e6F, 1e6F, &request->scene.camera.turn, err);
}

static bool read_width(Request *request, const json_t *value, Error *err)
{
    return field_int(value, SMALLEST_PORTRAIT, LARGEST_PORTRAIT, &request->scene.camera.width, err);
}

static bool read_height(Request *request, const json_t *value, Error *err)
{
    return field_int(value, SMALLEST_PORTRAIT, LARGEST_PORTRAIT, &request->scene.camera.height,
                     err);
}

static bool read_size(Request *request, const json_t *value, Error *err)
{
    if (!read_width(request, value, err))
        return false;
    return read_height(request, value, err);
}

static bool read_background(Request *request, const json_t *value, Error *err)
{
    const char *text = json_is_string(value) ? json_string_value(value) : "";
    bool is_colour =
        text[0] == '#' && strlen(text) == 7 && strspn(text + 1, "0123456789abcdefABCDEF") == 6;
    unsigned long rgba = is_colour ? strtoul(text + 1, NULL, 16) << 8 | 0xff : 0;
    for (int c = 0; c < 4; c++)
        request->scene.camera.background[c] = (uint8_t)(rgba >> (24 - 8 * c));
    return field_expect(is_colour || strcmp(text, "transparent") == 0,
                        "\"transparent\" or \"#rrggbb\"", err);
}

const Field field_table_of_scene[] = {
    {"agent_id", .whole = read_agent, .uses = FOR_SCENES},
    {"poses", .element = read_pose, .uses = FOR_SCENES},
    {"time", .whole = read_time, .uses = FOR_SCENES},
    {"stance", .whole = read_stance, .uses = FOR_SCENES},
    {"lod", .whole = read_lod, .uses = FOR_SCENES},
    {"animate", .whole = read_animate, .uses = FOR_EXPORTS},
    {"view", .whole = read_view, .uses = FOR_PORTRAITS},
    {"turn", .whole = read_turn, .uses = FOR_PORTRAITS},
    {"size", .whole = read_size, .uses = FOR_PORTRAITS},
    {"width", .whole = read_width, .uses = FOR_PORTRAITS},
    {"height", .whole = read_height, .uses = FOR_PORTRAITS},
    {"background", .whole = read_background, .uses = FOR_PORTRAITS},
    {0},
};
