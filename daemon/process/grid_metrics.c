#include "daemon/process/grid_metrics.h"

static void count_try(void *metrics, GridService service, const char *outcome)
{
    static const char *const services[GRID_SERVICE_COUNT] = {"assets", "inventory", "avatar",
                                                             "xbakes", "accounts"};
    Buffer labels = {0};
    buffer_printf(&labels, "service=\"%s\",outcome=\"%s\"", services[service], outcome);
    metrics_count(metrics, METRIC_GRID_REQUESTS, buffer_string(&labels));
    buffer_free(&labels);
}

static void time_call(void *metrics, double seconds)
{
    metrics_stage(metrics, "grid", seconds);
}

GridSettings grid_metrics_settings(Metrics *metrics, int connections)
{
    return (GridSettings){connections, .on_try = count_try, .on_call = time_call,
                          .observer = metrics};
}
