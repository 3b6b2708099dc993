/* Counts a grid's calls in the daemon's metrics. */
#pragma once

#include "daemon/process/metrics.h"
#include "grid/grid.h"

GridSettings grid_metrics_settings(Metrics *metrics, int connections);
