/* Builds text in the caller's buffer. What does not fit is dropped; the text is always ended. */
#pragma once

#include "base/macros.h"

struct text
{
    char *data;
    size_t size, length;
};

#define TEXT_IN(array) ((struct text){.data = (array), .size = sizeof(array)})

void text_printf(struct text *text, const char *format, ...) PRINTF_LIKE(2);
/* Adds bytes from outside as one line of valid UTF-8: line breaks and control characters become
 * JSON escapes, and broken sequences U+FFFD. */
void text_add_line(struct text *text, const char *bytes);
/* The same as a JSON string, with its quotes. */
void text_add_string(struct text *text, const char *bytes);
