/* The ways in which people write a setting's value. Letter case and surrounding blanks do not
 * count. */
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <wchar.h>

enum switch_value
{
    SWITCH_UNKNOWN,
    SWITCH_OFF,
    SWITCH_ON,
};

/* "text" may be null. */
enum switch_value spelling_switch(const wchar_t *text);
/* Whether the text is one of these lower-case words, which have a space between them. */
bool spelling_is_among(const wchar_t *text, const char *words);
/* Up to nine digits, or a word for "off", which is zero. */
bool spelling_count(const wchar_t *text, uint32_t *count);
/* A count of milliseconds, or a number with the unit ms, s or min, such as "2.5 s". */
bool spelling_duration(const wchar_t *text, uint32_t *ms);
