#include "cli/common/output.h"

#include "base/text.h"

#include <stdarg.h>
#include <string.h>

#define LINE_CAPACITY (8 * PATH_CAPACITY)

const char *printable(char buffer[PRINTABLE_SIZE], const WCHAR *wide)
{
    char utf8[PRINTABLE_SIZE];

    text_add_line(&(struct text){.data = buffer, .size = PRINTABLE_SIZE},
                  utf8_from_wide(utf8, sizeof(utf8), wide));
    return buffer;
}

/* Not through the C library, which would convert to the ANSI code page and end lines with CR LF. */
static void write_text(DWORD stream, const char *text)
{
    HANDLE handle = GetStdHandle(stream);
    WCHAR wide[LINE_CAPACITY];
    DWORD mode, written;

    if (GetConsoleMode(handle, &mode) &&
        MultiByteToWideChar(CP_UTF8, 0, text, -1, wide, ARRAY_SIZE(wide)))
        WriteConsoleW(handle, wide, (DWORD)wcslen(wide), &written, NULL);
    else
        WriteFile(handle, text, (DWORD)strlen(text), &written, NULL);
}

static void write_line(DWORD stream, const char *format, va_list arguments)
{
    char line[LINE_CAPACITY];

    vsnprintf(line, sizeof(line), format, arguments);
    write_text(stream, line);
    write_text(stream, "\n");
}

void say(const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    write_line(STD_OUTPUT_HANDLE, format, arguments);
    va_end(arguments);
}

bool fail(const char *format, ...)
{
    va_list arguments;

    write_text(STD_ERROR_HANDLE, "d3dloss: ");
    va_start(arguments, format);
    write_line(STD_ERROR_HANDLE, format, arguments);
    va_end(arguments);
    return false;
}

static const char *describe(DWORD error)
{
    switch (error)
    {
    case ERROR_FILE_NOT_FOUND:
    case ERROR_PATH_NOT_FOUND:
        return "it does not exist";
    case ERROR_ACCESS_DENIED:
    case ERROR_WRITE_PROTECT:
        return "it is read-only, or access to it is denied";
    case ERROR_SHARING_VIOLATION:
    case ERROR_USER_MAPPED_FILE:
        return "it is in use; close the program that has it open";
    case ERROR_DISK_FULL:
    case ERROR_HANDLE_DISK_FULL:
        return "the disk is full";
    case ERROR_DIRECTORY:
        return "it is a folder";
    case ERROR_FILENAME_EXCED_RANGE:
        return "the path is too long";
    default:
        return NULL;
    }
}

bool fail_to(const char *action, const WCHAR *object, DWORD error)
{
    WCHAR message[256] = L"";

    if (describe(error))
        return fail("Cannot %s %s: %s.", action, UTF8(object), describe(error));
    FormatMessageW(FORMAT_MESSAGE_FROM_SYSTEM | FORMAT_MESSAGE_IGNORE_INSERTS, NULL, error, 0,
                   message, ARRAY_SIZE(message), NULL);
    message[wcscspn(message, L".\r\n")] = 0;
    return fail("Cannot %s %s: %s (error %lu).", action, UTF8(object), UTF8(message), error);
}
