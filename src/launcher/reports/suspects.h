#pragma once

#include <jansson.h>

/* Prints a report's "dred", which may be null. */
void suspects_explain(const json_t *dred);
