#include "daemon/process/metrics.h"

#include <pthread.h>
#include <stdio.h>
#include <string.h>

static const double bounds[] = {0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.05,
                                0.1,    0.25,  0.5,    1,     2.5,  5,     10};

static const struct {
    const char *name, *help;
} families[METRIC_COUNT] = {
    [METRIC_REQUESTS] = {"kiln_requests_total", "Requests answered, by route and status."},
    [METRIC_ERRORS] = {"kiln_errors_total", "Requests that failed, by problem code."},
    [METRIC_BAKES] = {"kiln_bakes_total", "Slots that were composited and encoded."},
    [METRIC_GRID_REQUESTS] = {"kiln_grid_requests_total",
                              "Tries at the grid, by service and outcome."},
    [METRIC_PUBLICATIONS] = {"kiln_publications_total", "Tries at publishing, by outcome."},
    [METRIC_EVICTIONS] = {"kiln_evictions_total", "Bakes that were evicted from the store."},
    [METRIC_HOUSEKEEPING_FAILURES] = {"kiln_housekeeping_failures_total",
                                      "Rounds of the store's upkeep that failed."},
    [METRIC_CONNECTIONS] = {"kiln_connections", "Open connections, by listener."},
    [METRIC_CONNECTIONS_SHED] = {"kiln_connections_shed_total",
                                 "Idle viewers' connections closed to make room."},
    [METRIC_REQUEST_SECONDS] = {"kiln_request_seconds", "Time from a request's start to its end."},
    [METRIC_STAGE_SECONDS] = {"kiln_stage_seconds", "Time for each piece of work, by stage."},
};

typedef struct {
    const char *labels;
    uint64_t count, within[COUNT_OF(bounds)];
    double sum;
} Series;

struct Metrics {
    pthread_mutex_t lock;
    Arena *arena;
    struct {
        Series *items;
        size_t count;
    } series[METRIC_COUNT];
};

static void destroy(void *self)
{
    Metrics *metrics = self;
    arena_free(metrics->arena);
    pthread_mutex_destroy(&metrics->lock);
}

static Series *series_of(Metrics *metrics, Metric metric, const char *labels)
{
    for (size_t i = 0; i < metrics->series[metric].count; i++)
        if (strcmp(metrics->series[metric].items[i].labels, labels) == 0)
            return &metrics->series[metric].items[i];
    Series *series =
        ARENA_APPEND(metrics->arena, metrics->series[metric].items, metrics->series[metric].count);
    series->labels = arena_string(metrics->arena, labels);
    return series;
}

Metrics *metrics_new(Arena *arena)
{
    Metrics *metrics = ARENA_NEW(arena, Metrics);
    pthread_mutex_init(&metrics->lock, NULL);
    metrics->arena = arena_new();
    series_of(metrics, METRIC_BAKES, "");
    series_of(metrics, METRIC_EVICTIONS, "");
    series_of(metrics, METRIC_HOUSEKEEPING_FAILURES, "");
    series_of(metrics, METRIC_CONNECTIONS_SHED, "");
    arena_defer(arena, destroy, metrics);
    return metrics;
}

void metrics_observe(Metrics *metrics, Metric metric, const char *labels, double seconds)
{
    pthread_mutex_lock(&metrics->lock);
    Series *series = series_of(metrics, metric, labels);
    series->count++;
    series->sum += seconds;
    for (size_t i = 0; i < COUNT_OF(bounds); i++)
        series->within[i] += seconds <= bounds[i];
    pthread_mutex_unlock(&metrics->lock);
}

void metrics_add(Metrics *metrics, Metric metric, const char *labels, double amount)
{
    pthread_mutex_lock(&metrics->lock);
    series_of(metrics, metric, labels)->sum += amount;
    pthread_mutex_unlock(&metrics->lock);
}

void metrics_count(Metrics *metrics, Metric metric, const char *labels)
{
    metrics_add(metrics, metric, labels, 1);
}

void metrics_stage(Metrics *metrics, const char *stage, double seconds)
{
    char labels[64];
    snprintf(labels, sizeof labels, "stage=\"%s\"", stage);
    metrics_observe(metrics, METRIC_STAGE_SECONDS, labels, seconds);
}

static bool is_counter(const char *name)
{
    return strcmp(strrchr(name, '_'), "_total") == 0;
}

static void write_heading(Buffer *out, const char *name, const char *help, const char *type)
{
    buffer_printf(out, "# HELP %s %s\n# TYPE %s %s\n", name, help, name, type);
}

void metrics_write_heading(Buffer *out, const char *name, const char *help)
{
    write_heading(out, name, help, is_counter(name) ? "counter" : "gauge");
}

void metrics_write_value(Buffer *out, const char *name, const char *labels, double value)
{
    buffer_printf(out, *labels ? "%s{%s} %.15g\n" : "%s%s %.15g\n", name, labels, value);
}

static void write_histogram(Buffer *out, const char *name, const Series *series)
{
    const char *labels = series->labels;
    unsigned long long count = series->count;
    for (size_t i = 0; i < COUNT_OF(bounds); i++)
        buffer_printf(out, "%s_bucket{%s,le=\"%g\"} %llu\n", name, labels, bounds[i],
                      (unsigned long long)series->within[i]);
    buffer_printf(out, "%s_bucket{%s,le=\"+Inf\"} %llu\n", name, labels, count);
    buffer_printf(out, "%s_sum{%s} %.6f\n", name, labels, series->sum);
    buffer_printf(out, "%s_count{%s} %llu\n", name, labels, count);
}

void metrics_write(Metrics *metrics, Buffer *out)
{
    pthread_mutex_lock(&metrics->lock);
    for (Metric metric = 0; metric < METRIC_COUNT; metric++) {
        const char *name = families[metric].name;
        bool is_histogram = strcmp(strrchr(name, '_'), "_seconds") == 0;
        if (is_histogram)
            write_heading(out, name, families[metric].help, "histogram");
        else
            metrics_write_heading(out, name, families[metric].help);
        for (size_t i = 0; i < metrics->series[metric].count; i++) {
            const Series *series = &metrics->series[metric].items[i];
            if (is_histogram)
                write_histogram(out, name, series);
            else
                metrics_write_value(out, name, series->labels, series->sum);
        }
    }
    pthread_mutex_unlock(&metrics->lock);
}
