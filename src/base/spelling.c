#include "base/spelling.h"

#include <string.h>

#define BLANKS L" \t\r\n"
#define OFF_WORDS "0 false no n off disable disabled none never"
#define DIGITS L"0123456789"
#define MOST_DIGITS 9
#define LARGEST 999999999

static bool is_word(const wchar_t *text, const char *word, size_t length)
{
    for (size_t i = 0; i < length; ++i, ++text)
    {
        if ((*text >= L'A' && *text <= L'Z' ? *text - L'A' + L'a' : *text) != word[i])
            return false;
    }
    return !text[wcsspn(text, BLANKS)];
}

bool spelling_is_among(const wchar_t *text, const char *words)
{
    text += wcsspn(text, BLANKS);
    while (*words)
    {
        const size_t length = strcspn(words, " ");

        if (is_word(text, words, length))
            return true;
        words += length + (words[length] != 0);
    }
    return false;
}

enum switch_value spelling_switch(const wchar_t *text)
{
    if (text && spelling_is_among(text, "1 true yes y on enable enabled"))
        return SWITCH_ON;
    if (text && spelling_is_among(text, OFF_WORDS))
        return SWITCH_OFF;
    return SWITCH_UNKNOWN;
}

/* Moves "text" past them. Returns ten to the power of their count, or zero for none or too many. */
static uint64_t read_digits(const wchar_t **text, uint64_t *value)
{
    const size_t count = wcsspn(*text, DIGITS);
    uint64_t scale = 1;

    *value = 0;
    if (!count || count > MOST_DIGITS)
        return 0;
    for (size_t i = 0; i < count; ++i, scale *= 10)
        *value = *value * 10 + (uint64_t)(*(*text)++ - L'0');
    return scale;
}

bool spelling_count(const wchar_t *text, uint32_t *count)
{
    const wchar_t *rest = text + wcsspn(text, BLANKS);
    uint64_t value;

    if ((!read_digits(&rest, &value) || rest[wcsspn(rest, BLANKS)]) &&
        !spelling_is_among(text, OFF_WORDS))
        return false;
    *count = (uint32_t)value;
    return true;
}

static uint64_t ms_in_unit(const wchar_t *text)
{
    if (spelling_is_among(text, "ms msec millisecond milliseconds"))
        return 1;
    if (spelling_is_among(text, "s sec secs second seconds"))
        return 1000;
    return spelling_is_among(text, "m min mins minute minutes") ? 60000 : 0;
}

bool spelling_duration(const wchar_t *text, uint32_t *ms)
{
    uint64_t whole, fraction = 0, scale = 1, unit, total;

    if (spelling_count(text, ms))
        return true;
    text += wcsspn(text, BLANKS);
    if (!read_digits(&text, &whole))
        return false;
    if (*text == L'.' || *text == L',')
    {
        ++text;
        scale = read_digits(&text, &fraction);
    }
    /* "2,000 ms" is two thousand to some, and two to others. */
    if (!scale || !(unit = ms_in_unit(text)) || (unit == 1 && scale > 1) ||
        (total = whole * unit + fraction * unit / scale) > LARGEST)
        return false;
    *ms = (uint32_t)total;
    return true;
}
