#include "settings/setting_table.h"

#include "core/avatar/outfit.h"
#include "image/image.h"

#define AT(member) offsetof(Config, member)
enum { DAY = 24 * 60 * 60 };

/* clang-format off */
const Setting settings[] = {
    {{"listen", "HOST:PORT",
      "Serve the API at this address. Any address but loopback needs a token."},
     "server", AT(listen), TYPE_TEXT, "127.0.0.1:8730"},
    {{"public-listen", "HOST:PORT",
      "Serve viewers at this second address, which offers only what they need. By default there "
      "is none."},
     "server", AT(public_listen), TYPE_TEXT},
    {{"token-file", "FILE",
      "Require the bearer token that this file holds. The default is the systemd credential "
      "\"token\", or none."},
     "server", AT(token_file), TYPE_FREE_TEXT},
    {{"allowed-hosts", "NAME",
      "Let a loopback API be called by this host name as well as by localhost. It can be "
      "repeated."},
     "server", AT(allowed_hosts), TYPE_LIST},
    {{"allowed-origins", "ORIGIN",
      "Let web pages of this origin, such as https://grid.example.org, call Kiln (CORS). It can "
      "be repeated. By default none may."},
     "server", AT(allowed_origins), TYPE_URLS},
    {{"drain-timeout", "SECONDS",
      "Give requests this many seconds to end after SIGTERM."},
     "server", AT(drain_timeout), TYPE_NUMBER, "30", 0, DAY},
    {{"log-requests", "yes|no",
      "Log a line for each request. With no, only the server's own faults are logged."},
     "server", AT(log_requests), TYPE_SWITCH, "yes"},
    {{"public-portraits", "yes|no",
      "Serve agents' portraits on the public listener too, to anybody who knows the agent's id."},
     "server", AT(public_portraits), TYPE_SWITCH, "no"},

    {{"character", "DIR",
      "Use this character folder. The default is Linden's if it is installed, and otherwise the "
      "starter."},
     "bake", AT(character), TYPE_FREE_TEXT},
    {{"assets", "DIR",
      "Look for assets in this folder, where each file is named by its id, or in this inventory or "
      "region archive. It can be repeated."},
     "bake", AT(assets), TYPE_PATHS},
    {{"workers", "N",
      "Bake on this many threads, where 0 means one for each CPU."},
     "bake", AT(workers), TYPE_NUMBER, "0", 0, 1024},
    {{"quality", "DB|lossless",
      "Have every channel of a bake reach this PSNR, from 30 to 55 decibels, or make it "
      "lossless."},
     "bake", AT(encoder), TYPE_QUALITY, "45"},
    {{"texture-cache", "SIZE",
      "Keep this many bytes of decoded textures in memory. Those that have been used only once "
      "get a quarter of it, or 128M if that is more."},
     "bake", AT(texture_cache), TYPE_SIZE, "512M"},
    {{"asset-cache", "SIZE",
      "Keep this many bytes of assets in memory, as they are stored."},
     "bake", AT(asset_cache), TYPE_SIZE, "128M"},
    {{"bake-cache", "SIZE",
      "Keep this many bytes of finished bakes in memory."},
     "bake", AT(bake_cache), TYPE_SIZE, "128M"},

    {{"grid-url", "URL",
      "Reach the grid's services at this URL: Robust's private port, or a standalone's "
      "ServicePort. By default there is no grid."},
     "grid", AT(grid_url), TYPE_TEXT},
    {{"asset-url", "URL",
      "Reach the asset service at this URL. The default is the grid's URL."},
     "grid", AT(asset_url), TYPE_TEXT},
    {{"inventory-url", "URL",
      "Reach the inventory service at this URL. The default is the grid's URL."},
     "grid", AT(inventory_url), TYPE_TEXT},
    {{"avatar-url", "URL",
      "Reach the avatar service at this URL. The default is the grid's URL."},
     "grid", AT(avatar_url), TYPE_TEXT},
    {{"xbakes-url", "URL",
      "Reach the XBakes service at this URL. The default is the grid's URL."},
     "grid", AT(xbakes_url), TYPE_TEXT},
    {{"account-url", "URL",
      "Reach the user account service, for residents' names, at this URL. The default is the "
      "grid's URL."},
     "grid", AT(account_url), TYPE_TEXT},
    {{"redirect-urls", "URL",
      "Follow the grid's redirects to this server too. It can be repeated."},
     "grid", AT(redirect_urls), TYPE_URLS},
    {{"grid-user", "NAME",
      "Log in to the grid's services under this name, with Basic authentication. By default "
      "Kiln does not log in."},
     "grid", AT(grid_user), TYPE_FREE_TEXT},
    {{"grid-password", "TEXT",
      "Log in to the grid with this password. Other users of the machine can see flags, so "
      "prefer the file."},
     "grid", AT(grid_password), TYPE_PASSWORD},
    {{"grid-password-file", "FILE",
      "Log in to the grid with the password in this file. The default is the systemd credential "
      "\"grid-password\"."},
     "grid", AT(grid_password_file), TYPE_FREE_TEXT},
    {{"grid-connections", "N",
      "Send the grid up to this many requests at once."},
     "grid", AT(grid_connections), TYPE_NUMBER, "16", 1, 256},
    {{"grid-timeout", "SECONDS",
      "Give each request to the grid this many seconds."},
     "grid", AT(grid_timeout), TYPE_NUMBER, "10", 1, 3600},
    {{"grid-retries", "N",
      "Try again this many times after a time-out, a broken connection or a 5xx from the grid."},
     "grid", AT(grid_retries), TYPE_NUMBER, "2", 0, 8},
    {{"max-asset", "SIZE",
      "Refuse any reply from the grid that has more than this many bytes."},
     "grid", AT(max_asset), TYPE_SIZE, "16M"},
    {{"library", "FILE",
      "Read the wearables that the grid has added to its Library from this Libraries.xml. It "
      "can be repeated. The stock ones are always known."},
     "grid", AT(library), TYPE_PATHS},
    {{"store-bakes", "yes|agents|no",
      "With agents, also store the bakes that agents wear in the grid's asset service, which "
      "keeps them for good. With yes, store previews too."},
     "grid", AT(store_bakes), TYPE_STORE_BAKES, "no"},
    {{"publish-xbakes", "yes|no",
      "Send agents' bakes to the grid's XBakes service."},
     "grid", AT(publish_xbakes), TYPE_SWITCH, "no"},
    {{"refuse-probes", "yes|no",
      "Have Firestorm bake for itself in regions without Kiln."},
     "grid", AT(refuse_probes), TYPE_SWITCH, "no"},

    {{"database", "CONNINFO",
      "Keep the store in the PostgreSQL database with this connection string. By default it is "
      "in SQLite."},
     "store", AT(database), TYPE_FREE_TEXT},
    {{"database-password-file", "FILE",
      "Log in to the database with the password in this file. The default is the systemd "
      "credential \"database-password\"."},
     "store", AT(database_password_file), TYPE_FREE_TEXT},
    {{"state-dir", "DIR",
      "Keep the SQLite store in this folder. The default is systemd's state directory, or "
      "~/.local/state/kiln."},
     "store", AT(state_dir), TYPE_FREE_TEXT},
    {{"store-budget", "SIZE",
      "Evict bakes that nobody wears once the store holds more than this many bytes."},
     "store", AT(store_budget), TYPE_SIZE, "10G"},
    {{"grace-period", "SECONDS",
      "Keep a bake's URL working for at least this many seconds after it is given out."},
     "store", AT(grace_period), TYPE_NUMBER, "300", 0, DAY},

    {{"max-body", "SIZE",
      "Refuse a request whose body has more than this many bytes."},
     "limits", AT(max_body), TYPE_SIZE, "32M"},
    {{"max-memory", "SIZE",
      "Let all requests in flight hold this many bytes together."},
     "limits", AT(max_memory), TYPE_SIZE, "512M"},
    {{"max-image-side", "PIXELS",
      "Refuse a texture with a side of more than this many pixels."},
     "limits", AT(max_image_side), TYPE_NUMBER, "4096", 1, IMAGE_SIDE_LIMIT},
    {{"max-layers", "N",
      "Refuse an outfit with more than this many garments."},
     "limits", AT(max_layers), TYPE_NUMBER, "60", 0, OUTFIT_GARMENT_LIMIT},
    {{"max-connections", "N",
      "Keep up to this many connections to the API open. The default is 1024."},
     "limits", AT(max_connections), TYPE_NUMBER, NULL, 1, 65536},
    {{"max-viewer-connections", "N",
      "Keep up to this many connections to the public listener open. The default is "
      "max_connections if that is set, or 16384."},
     "limits", AT(max_viewer_connections), TYPE_NUMBER, NULL, 1, 1 << 20},
    {{"max-queue", "N",
      "Let up to this many requests wait for a worker. More get 503."},
     "limits", AT(max_queue), TYPE_NUMBER, "64", 0, 65536},
    {{"idle-timeout", "SECONDS",
      "Close a connection after this many seconds without a request."},
     "limits", AT(idle_timeout), TYPE_NUMBER, "30", 1, DAY},
    {{"request-timeout", "SECONDS",
      "Give a client this many seconds to send a request, and as many again to read the reply."},
     "limits", AT(request_timeout), TYPE_NUMBER, "60", 1, DAY},
    {{"deadline", "SECONDS",
      "Let a request wait this many seconds in all for workers, the store and the grid. The "
      "default is 25, or grid_timeout plus 15 if that is more."},
     "limits", AT(deadline), TYPE_NUMBER, NULL, 1, DAY},
};
/* clang-format on */
