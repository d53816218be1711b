/* What a game did about one removal, in words and in JSON. */
#pragma once

#include "base/text.h"

#include <jansson.h>
#include <stdbool.h>
#include <stdint.h>

enum outcome
{
    OUTCOME_RECOVERED,
    OUTCOME_IGNORED,
    OUTCOME_FROZE,
    OUTCOME_EXITED,
    OUTCOME_CRASHED,
};

struct verdict
{
    enum outcome outcome;
    uint32_t recovery_ms; /* if it recovered */
    uint32_t exit_code;   /* if it exited or crashed */
    bool is_referenced;   /* the removed device, if the process lives */
};

struct verdict verdict_of_exit(uint32_t exit_code);
void verdict_describe(struct text *text, const struct verdict *verdict);
json_t *verdict_to_json(const struct verdict *verdict);
