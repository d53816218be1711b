#include "launcher/common/output.h"

#include "base/text.h"

#include <errno.h>
#include <stdarg.h>
#include <string.h>

#define LINE_CAPACITY 8192

static void write_line(FILE *stream, const char *lead, const char *format, va_list arguments)
{
    char raw[LINE_CAPACITY], line[LINE_CAPACITY];

    vsnprintf(raw, sizeof(raw), format, arguments);
    text_add_line(&TEXT_IN(line), raw);
    fprintf(stream, "%s%s\n", lead, line);
    fflush(stream);
}

void say(const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    write_line(stdout, "", format, arguments);
    va_end(arguments);
}

bool warn(const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    write_line(stderr, "d3dloss: ", format, arguments);
    va_end(arguments);
    return false;
}

bool warn_errno(const char *action, const char *object)
{
    return warn("Cannot %s %s: %s.", action, object, strerror(errno));
}

const char *plural(unsigned long count)
{
    return count == 1 ? "" : "s";
}
