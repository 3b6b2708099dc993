/* The daemon's settings, as the programs use them. */
#pragma once

#include "core/base/option.h"
#include "image/jpeg2000/encoder/encoder.h"

typedef struct {
    const char **items;
    size_t count;
} ConfigList;

typedef enum { STORE_BAKES_NONE, STORE_BAKES_ALL, STORE_BAKES_OF_AGENTS } StoreBakes;

/* Text that is not set is NULL. Sizes are in bytes and times in seconds. */
typedef struct {
    const char *listen, *public_listen, *token_file;
    ConfigList allowed_hosts, allowed_origins;
    int drain_timeout;
    bool log_requests, public_portraits;

    const char *character;
    ConfigList assets;
    int workers;
    EncoderSettings encoder;
    size_t texture_cache, asset_cache, bake_cache;

    const char *grid_url, *asset_url, *inventory_url, *avatar_url, *xbakes_url, *account_url;
    ConfigList redirect_urls;
    const char *grid_user, *grid_password, *grid_password_file;
    int grid_connections, grid_timeout, grid_retries;
    size_t max_asset;
    ConfigList library;
    StoreBakes store_bakes;
    bool publish_xbakes, refuse_probes;

    const char *state_dir, *database, *database_password_file;
    size_t store_budget;
    int grace_period;

    size_t max_body, max_memory;
    int max_image_side, max_layers, max_connections, max_viewer_connections, max_queue;
    int idle_timeout, request_timeout, deadline;

    ConfigList warnings;        /* about the file, each with its line */
    bool has_default_state_dir; /* nobody has named one, so it is in the user's home */
    bool has_unseen_token;      /* in a check: the service has one that this process cannot read */
} Config;

/* A setting that names a file with a secret, and the systemd credential that can stand for it. */
typedef struct {
    const char *key, *credential;
    const char **file;
    bool is_set; /* by that setting or by another */
} ConfigSecret;

typedef struct {
    ConfigSecret items[3];
} ConfigSecrets;

ConfigSecrets config_secrets(Config *config);

/* Whether it has what only the daemon needs. */
bool config_check_for_serving(const Config *config, Error *err);
