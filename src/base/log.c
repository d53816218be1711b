#include "base/log.h"

#include "base/nt.h"
#include "base/os.h"
#include "base/path.h"
#include "base/settings.h"
#include "base/text.h"

#include <stdarg.h>
#include <string.h>

/* Wine aborts the process when a line overflows its buffer of 1020 bytes. */
#define LINE_CAPACITY 900

typedef int(CDECL *wine_output_function)(const char *text);

static wine_output_function wine_output;
/* Set when the folder has failed once. It is then left alone. */
static atomic_bool folder_failed;

static void format_line(struct text *line, enum log_level level, const char *message)
{
    static const char *const names[] = {
        [LOG_ERROR] = "err", [LOG_WARN] = "warn", [LOG_INFO] = "info"};

    text_printf(line, "%04lx:%s:d3dloss: ", GetCurrentThreadId(), names[level]);
    /* A message that is cut short must leave room for the end of the line. */
    --line->size;
    text_add_line(line, message);
    ++line->size;
    text_printf(line, "\n");
}

static void print(const char *lines)
{
    if (wine_output)
        wine_output(lines);
    else
        OutputDebugStringA(lines);
}

static void give_up_folder(DWORD error)
{
    char folder[PATH_CAPACITY], message[LINE_CAPACITY], line[LINE_CAPACITY], cause[128] = "";

    if (atomic_exchange(&folder_failed, true) || settings.log_level < LOG_WARN)
        return;
    FormatMessageA(FORMAT_MESSAGE_FROM_SYSTEM | FORMAT_MESSAGE_IGNORE_INSERTS, NULL, error,
                   MAKELANGID(LANG_ENGLISH, SUBLANG_DEFAULT), cause, sizeof(cause), NULL);
    cause[strcspn(cause, ".\r\n")] = 0;
    text_printf(
        &TEXT_IN(message),
        "Cannot write to D3DLOSS_LOG_PATH (%s): %s (error %lu). No log file or report is saved.",
        utf8_from_wide(folder, sizeof(folder), settings.log_folder.text), cause, error);
    format_line(&TEXT_IN(line), LOG_WARN, message);
    print(line);
}

static bool path_in_folder(struct path *path, const char *ending)
{
    WCHAR wide[2 * MAX_PATH];
    char name[4 * MAX_PATH];

    text_printf(&TEXT_IN(name), "%s%s", os_program_name(), ending);
    *path = settings.log_folder;
    CreateDirectoryW(path->text, NULL);
    return MultiByteToWideChar(CP_UTF8, 0, name, -1, wide, ARRAY_SIZE(wide)) &&
           path_append(path, wide);
}

/* Returns the Windows error. A file that was to be new is whole or absent. */
static DWORD write_file(const char *ending, const char *content, bool append)
{
    const DWORD length = (DWORD)strlen(content);
    DWORD error = ERROR_SUCCESS, written;
    struct path path;
    HANDLE file;

    if (!path_in_folder(&path, ending))
        return GetLastError();
    file = CreateFileW(path.text, append ? FILE_APPEND_DATA : GENERIC_WRITE,
                       FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE, NULL,
                       append ? OPEN_ALWAYS : CREATE_NEW, FILE_ATTRIBUTE_NORMAL, NULL);
    if (file == INVALID_HANDLE_VALUE)
        return GetLastError();
    if (!WriteFile(file, content, length, &written, NULL))
        error = GetLastError();
    else if (written != length)
        error = ERROR_DISK_FULL;
    CloseHandle(file);
    if (error && !append)
        DeleteFileW(path.text);
    return error;
}

static void save(const char *ending, const char *content, bool append)
{
    const DWORD error = log_has_folder() ? write_file(ending, content, append) : ERROR_SUCCESS;

    if (error)
        give_up_folder(error);
}

void log_start(void)
{
    wine_output = (wine_output_function)nt_function("__wine_dbg_output");
}

bool log_has_folder(void)
{
    return settings.log_folder.text[0] && !folder_failed;
}

void log_save(const char *ending, const char *content)
{
    save(ending, content, false);
}

static void write_lines(const char *lines)
{
    print(lines);
    save(".d3dloss.log", lines, true);
}

void log_lines(enum log_level level, const char *const *messages, size_t count)
{
    char buffer[LINE_CAPACITY], batch[LINE_CAPACITY];
    size_t length = 0;

    if (level > settings.log_level || !count)
        return;
    for (size_t i = 0; i < count; ++i)
    {
        struct text line = TEXT_IN(buffer);

        format_line(&line, level, messages[i]);
        if (length + line.length >= sizeof(batch))
        {
            write_lines(batch);
            length = 0;
        }
        memcpy(batch + length, buffer, line.length + 1);
        length += line.length;
    }
    write_lines(batch);
}

void log_line(enum log_level level, const char *format, ...)
{
    char message[LINE_CAPACITY];
    va_list arguments;

    if (level > settings.log_level)
        return;
    va_start(arguments, format);
    vsnprintf(message, sizeof(message), format, arguments);
    va_end(arguments);
    log_lines(level, &(const char *){message}, 1);
}
