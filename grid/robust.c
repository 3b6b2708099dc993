#include "grid/robust.h"

#include <string.h>

bool robust_blame(Error *err)
{
    if (err->code == ERROR_BUSY)
        return false;
    err->code = ERROR_GRID;
    return FAIL_IN(err, "the grid's answer makes no sense");
}

static bool is_refusal(const XmlNode *root)
{
    return strcmp(xml_child_text(root, "RESULT"), "False") == 0 ||
           strcmp(xml_child_text(root, "result"), "Failure") == 0;
}

GridCall robust_post(GridService service, const char *form)
{
    static const char *const paths[GRID_SERVICE_COUNT] = {
        [GRID_INVENTORY] = "/xinventory", [GRID_AVATAR] = "/avatar", [GRID_ACCOUNTS] = "/accounts"};
    return (GridCall){service, paths[service], "application/x-www-form-urlencoded",
                      bytes_of_string(form)};
}

const XmlNode *robust_read(Arena *arena, Bytes reply, const char *form, Error *err)
{
    const XmlNode *root = xml_parse_loosely(arena, reply, err);
    if (root && strcmp(root->name, "ServerResponse") != 0)
        error_set(err, ERROR_INVALID, "expected <ServerResponse>, not <%.40s>", root->name);
    if (!root || err->code) {
        robust_blame(err);
        return NULL;
    }
    if (is_refusal(root)) {
        error_set(err, ERROR_GRID, "the grid refused %.80s", form);
        return NULL;
    }
    return root;
}

const XmlNode *robust_ask(const Inquiry *inquiry, GridService service, const char *form, Error *err)
{
    GridCall call = robust_post(service, form);
    call.brief = inquiry->brief;
    if (!grid_call(inquiry->grid, arena_allowance(inquiry->arena), &call, 1, err))
        return NULL;
    const XmlNode *root = robust_read(inquiry->arena, call.reply->bytes, form, err);
    shared_release(call.reply);
    return root;
}
