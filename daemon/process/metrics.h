/* Counters, gauges and histograms, written in Prometheus's text format. Thread-safe. */
#pragma once

#include "core/base/arena.h"

typedef struct Metrics Metrics;

typedef enum {
    METRIC_REQUESTS,
    METRIC_ERRORS,
    METRIC_BAKES,
    METRIC_GRID_REQUESTS,
    METRIC_PUBLICATIONS,
    METRIC_EVICTIONS,
    METRIC_HOUSEKEEPING_FAILURES,
    METRIC_CONNECTIONS,
    METRIC_CONNECTIONS_SHED,
    METRIC_REQUEST_SECONDS,
    METRIC_STAGE_SECONDS,
    METRIC_COUNT,
} Metric;

Metrics *metrics_new(Arena *arena);

/*
 * `labels` is such as route="/healthz". Its values come from small fixed sets, never from clients.
 */
void metrics_count(Metrics *metrics, Metric metric, const char *labels);
void metrics_add(Metrics *metrics, Metric metric, const char *labels, double amount);
void metrics_observe(Metrics *metrics, Metric metric, const char *labels, double seconds);
void metrics_stage(Metrics *metrics, const char *stage, double seconds);

void metrics_write(Metrics *metrics, Buffer *out);

/* For values that are kept elsewhere. A name that ends in _total is a counter, else a gauge. */
void metrics_write_heading(Buffer *out, const char *name, const char *help);
void metrics_write_value(Buffer *out, const char *name, const char *labels, double value);
