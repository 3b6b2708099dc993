/* An audit's results in each format. In all of them, what residents have named stays text. */
#pragma once

#include "tools/audit/summary.h"

void report_text(Buffer *out, const Summary *summary); /* only the first few of each list */
void report_json(Buffer *out, const Summary *summary);
void report_csv(Buffer *out, const Summary *summary);
void report_page(Buffer *out, const Summary *summary); /* HTML that needs no other file */
