/* What d3dloss.exe prints. Formats and their arguments are UTF-8, and each call is one line. */
#pragma once

#include "base/macros.h"
#include "base/path.h"

/* Lasts until the end of the enclosing block. */
#define UTF8(wide) utf8_from_wide((char[3 *PATH_CAPACITY]){0}, (size_t)3 * PATH_CAPACITY, wide)

void say(const char *format, ...) PRINTF_LIKE(1);
/* To the standard error. These two return false. */
bool fail(const char *format, ...) PRINTF_LIKE(1);
/* "Cannot <action> <object>: <cause>." */
bool fail_to(const char *action, const WCHAR *object, DWORD error);
