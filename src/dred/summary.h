/* A frozen dred's part of the log and of the JSON report. */
#pragma once

#include "base/text.h"
#include "dred/state.h"

void summary_log(const struct dred *dred);
/* Adds one value. */
void summary_add_json(const struct dred *dred, struct text *json);
