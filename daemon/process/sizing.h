/* How many threads and connections the daemon has, and so the most memory that it can take. */
#pragma once

#include "daemon/appearance/service.h"
#include "daemon/http/lane.h"

size_t sizing_lane_threads(const Service *service, LaneName lane);

/* max_viewer_connections, or fewer, so that the rest of the daemon never runs out of files. */
size_t sizing_viewer_connections(const Config *config);

/* docs/performance.md gives the same rule. */
size_t sizing_memory_bound(const Service *service);
