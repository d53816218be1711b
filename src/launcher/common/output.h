/* What the Linux command prints. Each call is one line, and stays one whatever its arguments hold:
 * control characters and broken UTF-8 are escaped. */
#pragma once

#include "base/macros.h"

#include <stdbool.h>

void say(const char *format, ...) PRINTF_LIKE(1);
/* To the standard error. These two return false. */
bool warn(const char *format, ...) PRINTF_LIKE(1);
/* "Cannot <action> <object>: <errno's text>." */
bool warn_errno(const char *action, const char *object);
const char *plural(unsigned long count);
