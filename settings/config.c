#include "settings/config.h"

ConfigSecrets config_secrets(Config *config)
{
    return (ConfigSecrets){{
        {"token_file", "token", &config->token_file, config->token_file},
        {"database_password_file", "database-password", &config->database_password_file,
         config->database_password_file},
        {"grid_password_file", "grid-password", &config->grid_password_file,
         config->grid_password_file || config->grid_password},
    }};
}

bool config_check_for_serving(const Config *config, Error *err)
{
    if (!config->listen || !(config->state_dir || config->database))
        return FAIL(err, ERROR_USAGE, "%s is not set", config->listen ? "state_dir" : "listen");
    return true;
}
