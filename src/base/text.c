#include "base/text.h"

#include <stdarg.h>
#include <stdbool.h>
#include <stdint.h>

#define REPLACEMENT_CHARACTER 0xfffd

void text_printf(struct text *text, const char *format, ...)
{
    const size_t room = text->size - text->length;
    va_list arguments;
    int length;

    va_start(arguments, format);
    /* The analyzer loses sight of va_start when it sees this file for a second target. */
    /* NOLINTNEXTLINE(clang-analyzer-valist.Uninitialized) */
    length = vsnprintf(text->data + text->length, room, format, arguments);
    va_end(arguments);
    if (length > 0)
        text->length += MIN((size_t)length, room - 1);
}

/* Returns the length of the UTF-8 sequence, or 0 if it is not one. */
static size_t decode(const unsigned char *bytes, uint32_t *code)
{
    static const uint32_t shortest[] = {0, 0, 0x80, 0x800, 0x10000};
    size_t length;

    *code = bytes[0];
    if (*code < 0x80)
        return 1;
    if (*code < 0xc0 || *code >= 0xf8)
        return 0;
    length = *code < 0xe0 ? 2 : *code < 0xf0 ? 3 : 4;
    *code &= 0x7fU >> length;
    for (size_t i = 1; i < length; ++i)
    {
        if ((bytes[i] & 0xc0) != 0x80)
            return 0;
        *code = *code << 6 | (bytes[i] & 0x3fU);
    }
    if (*code < shortest[length] || *code > 0x10ffff || (*code >= 0xd800 && *code < 0xe000))
        return 0;
    return length;
}

static bool is_control(uint32_t code)
{
    /* The last two ranges break lines, and turn the direction of what follows. */
    return code < 0x20 || (code >= 0x7f && code < 0xa0) || (code >= 0x2028 && code <= 0x202e) ||
           (code >= 0x2066 && code <= 0x2069);
}

static void add_escaped(struct text *text, const char *bytes, bool is_json)
{
    const size_t longest = sizeof("\\u0000");

    /* Stops early rather than cut a character in two. */
    while (*bytes && text->size - text->length >= longest)
    {
        uint32_t code;
        const size_t length = decode((const unsigned char *)bytes, &code);

        if (!length || is_control(code))
        {
            text_printf(text, "\\u%04x", length ? code : REPLACEMENT_CHARACTER);
            bytes += length ? length : 1;
            continue;
        }
        if (is_json && (code == '"' || code == '\\'))
            text->data[text->length++] = '\\';
        for (size_t i = 0; i < length; ++i)
            text->data[text->length++] = *bytes++;
    }
    text->data[text->length] = 0;
}

void text_add_line(struct text *text, const char *bytes)
{
    add_escaped(text, bytes, false);
}

void text_add_string(struct text *text, const char *bytes)
{
    text_printf(text, "\"");
    add_escaped(text, bytes, true);
    text_printf(text, "\"");
}
