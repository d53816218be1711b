/* What d3dloss.exe prints. Formats and their arguments are UTF-8, and each call is one line. */
#pragma once

#include "base/macros.h"
#include "base/path.h"

/* With control characters escaped. Lasts until the end of the enclosing block. */
#define UTF8(wide) printable((char[PRINTABLE_SIZE]){0}, wide)
#define PRINTABLE_SIZE (3 * PATH_CAPACITY + 8)
const char *printable(char buffer[PRINTABLE_SIZE], const WCHAR *wide);

void say(const char *format, ...) PRINTF_LIKE(1);
/* To the standard error. These two return false. */
bool fail(const char *format, ...) PRINTF_LIKE(1);
/* "Cannot <action> <object>: <cause>." */
bool fail_to(const char *action, const WCHAR *object, DWORD error);
