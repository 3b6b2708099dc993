#include "grid/diagnosis.h"

#include <string.h>

#include "core/base/clock.h"
#include "grid/avatar_service.h"
#include "grid/bake_upload.h"
#include "grid/inventory_service.h"
#include "grid/library.h"

/* No account has this id. It spells "kiln". */
static const Uuid nobody = UUID_INIT(0x6b696c6e, 0x0000, 0x4000, 0x8000, 0x000000000000);

static const struct {
    const char *name, *connector;
} services[GRID_SERVICE_COUNT] = {
    [GRID_ASSETS] = {"the asset service", "AssetServiceConnector"},
    [GRID_INVENTORY] = {"the inventory service", "InventoryInConnector"},
    [GRID_AVATAR] = {"the avatar service", "AvatarServiceConnector"},
    [GRID_XBAKES] = {"XBakes", "BakedTextureService"},
    [GRID_ACCOUNTS] = {"the account service", "UserAccountServiceConnector"},
};

const char *diagnosis_service_name(GridService service)
{
    return services[service].name;
}

bool diagnosis_check_character(const Character *character, Error *err)
{
    if (character->definition.is_starter)
        return FAIL(err, ERROR_INCOMPLETE,
                    "kilnd is on the starter character, which viewers cannot show. Get Linden's "
                    "with `kiln character fetch`, and name its folder in the setting `character`");
    if (character->warnings.count > 0)
        return FAIL(err, ERROR_INCOMPLETE, "%s. Get Linden's with `kiln character fetch`",
                    character->warnings.items[0].detail);
    return true;
}

static bool try_assets(Grid *grid, Arena *arena, Error *err)
{
    Uuid shape = library_default_outfit().items->asset_id;
    const char *path = arena_printf(arena, "/assets/%s/data", uuid_text(shape).text);
    GridCall call = {GRID_ASSETS, path, .brief = true};
    if (!grid_call(grid, arena_allowance(arena), &call, 1, err))
        return false;
    shared_give(arena, call.reply);
    if (call.reply && !bytes_contain(call.reply->bytes, "LLWearable"))
        return FAIL(err, ERROR_GRID, "asked for the default shape, it gave something else");
    return true;
}

/* Asked for the folder of an agent that does not exist, OpenSim would log a warning each time. */
static bool try_inventory(const Inquiry *inquiry, Error *err)
{
    Inventory link = {&(InventoryItem){.asset_id = nobody}, 1};
    return inventory_service_fetch_targets(inquiry, &link, &(Inventory){0}, err);
}

static bool try_service(Grid *grid, GridService service, Arena *arena, Error *err)
{
    Inquiry inquiry = {grid, arena, nobody, .brief = true};
    if (service == GRID_ASSETS)
        return try_assets(grid, arena, err);
    if (service == GRID_INVENTORY)
        return try_inventory(&inquiry, err);
    if (service == GRID_AVATAR)
        return avatar_service_read(&inquiry, &(AvatarRecord){0}, err);
    const char *probe = arena_printf(arena, "<BakedAppearance Probe=\"%f\" />", clock_seconds());
    return bake_upload_to_xbakes(grid, arena_allowance(arena), nobody, bytes_of_string(probe),
                                 probe, err);
}

typedef enum { PORT_SILENT, PORT_OF_SIMULATOR, PORT_PUBLIC, PORT_OTHER } PortKind;

/* Sets `status` to the page's, or to 0 if there was no answer. */
static bool has_page(Grid *grid, Arena *arena, GridService service, const char *path,
                     const char *text, long *status)
{
    Error ignored = {0};
    GridCall call = {service, path, .brief = true};
    grid_call(grid, arena_allowance(arena), &call, 1, &ignored);
    error_clear(&ignored);
    bool found = call.reply && bytes_contain(call.reply->bytes, text);
    shared_release(call.reply);
    *status = call.status;
    return found;
}

static PortKind identify_port(Grid *grid, Arena *arena, GridService service)
{
    long status;
    if (has_page(grid, arena, service, "/simstatus", "OK", &status))
        return PORT_OF_SIMULATOR;
    if (status == 0)
        return PORT_SILENT;
    return has_page(grid, arena, service, "/get_grid_info", "<gridinfo", &status) ? PORT_PUBLIC
                                                                                  : PORT_OTHER;
}

static bool blame_port(PortKind port, Error *err)
{
    if (port == PORT_OF_SIMULATOR)
        return FAIL(err, ERROR_GRID,
                    "this is the port of a simulator or a standalone, which does not serve it. For "
                    "a standalone, set ServicePort in the add-on's [Kiln] section and name that "
                    "port. On a grid, name Robust's private port");
    return FAIL(err, ERROR_GRID,
                "this is Robust's public port. Name its private port, which is usually 8003");
}

/* Replaces the client's own error by advice, where there is any. */
static bool inspect(Grid *grid, Arena *arena, GridService service, Error *err)
{
    if (err->code == ERROR_BUSY)
        return false;
    if (strstr(err->message, "status 403"))
        return FAIL(
            err, ERROR_GRID,
            "it refuses kilnd. A standalone's ServicePort does so if grid_url names it by a "
            "host that is not in the add-on's ServiceHosts. Otherwise check grid_user and "
            "grid_password");
    if (strstr(err->message, "status 401"))
        return FAIL(err, ERROR_GRID,
                    "it refuses the user name or the password. grid_user and grid_password must be "
                    "the HttpAuthUsername and HttpAuthPassword in OpenSim's settings");
    if (err->code == ERROR_GRID_TIMEOUT)
        return FAIL(err, ERROR_GRID_TIMEOUT,
                    "it did not answer in time. Is OpenSim overloaded, or a firewall in the way?");
    PortKind port = identify_port(grid, arena, service);
    if (port == PORT_SILENT)
        return FAIL(err, ERROR_GRID,
                    "nothing answers there. Is OpenSim running, and is the address right? (%s)",
                    err->message);
    if (port != PORT_OTHER)
        return blame_port(port, err);
    if (service == GRID_XBAKES)
        return FAIL(err, ERROR_GRID,
                    "XBakes is off there. Switch %s on in Robust's [ServiceList], or set "
                    "publish_xbakes to no",
                    services[service].connector);
    return FAIL(err, ERROR_GRID, "that server does not have it. Is %s in its [ServiceList]? (%s)",
                services[service].connector, err->message);
}

/*
 * On the hypergrid, a public port has an inventory service too, which answers as if all were well
 * but shows only suitcases. It never has the avatar service.
 */
static bool check_inventory_is_private(Grid *grid, Arena *arena, Error *err)
{
    const char *avatar_url = grid_url(grid, GRID_AVATAR);
    if (avatar_url && strcmp(avatar_url, grid_url(grid, GRID_INVENTORY)) == 0) {
        if (try_service(grid, GRID_AVATAR, arena, err))
            return true;
        error_clear(err);
    }
    PortKind port = identify_port(grid, arena, GRID_INVENTORY);
    if (port == PORT_OF_SIMULATOR || port == PORT_PUBLIC)
        return blame_port(port, err);
    return true;
}

static bool check(Grid *grid, GridService service, Arena *arena, Error *err)
{
    if (!try_service(grid, service, arena, err))
        return inspect(grid, arena, service, err);
    if (service == GRID_INVENTORY)
        return check_inventory_is_private(grid, arena, err);
    return true;
}

bool diagnosis_check_service(Grid *grid, GridService service, Arena *arena, Error *err)
{
    if (!grid_has(grid, service))
        return FAIL(err, ERROR_NO_GRID, "%s has no address: set grid_url", services[service].name);
    if (!check(grid, service, arena, err))
        return FAIL_IN(err, "%s at %s", services[service].name, grid_url(grid, service));
    return true;
}

bool diagnosis_check_reading(Grid *grid, Arena *arena, Error *err)
{
    if (!diagnosis_check_service(grid, GRID_INVENTORY, arena, err))
        return false;
    if (!diagnosis_check_service(grid, GRID_ASSETS, arena, err))
        return false;
    if (grid_has(grid, GRID_AVATAR))
        return diagnosis_check_service(grid, GRID_AVATAR, arena, err);
    return true;
}

bool diagnosis_blame_accounts(const Grid *grid, Error *err)
{
    if (!grid_has(grid, GRID_ACCOUNTS))
        return false;
    error_append(err,
                 ". Is %s in Robust's [ServiceList]? If another server has it, set account_url. A "
                 "standalone needs this version's add-on",
                 services[GRID_ACCOUNTS].connector);
    return FAIL_IN(err, "%s", services[GRID_ACCOUNTS].name);
}
