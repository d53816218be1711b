#include "base/settings.h"

#include "base/spelling.h"

#include <wchar.h>

struct settings settings = {.log_level = LOG_WARN, .heartbeat = true};

static void reject(const WCHAR *name, const WCHAR *value, const char *expected)
{
    char narrow_name[64], narrow_value[128];

    log_line(LOG_WARN, "Ignoring %s=%s: expected %s.",
             utf8_from_wide(narrow_name, sizeof(narrow_name), name),
             utf8_from_wide(narrow_value, sizeof(narrow_value), value), expected);
}

/* An empty variable counts as unset. Blanks and quotes around the value are dropped: a launcher's
 * table of variables is no shell. */
static bool read_value(const WCHAR *name, struct path *value)
{
    static const WCHAR blanks[] = L" \t\r\n";
    static const WCHAR quotes[] = L"\"'";
    size_t length = GetEnvironmentVariableW(name, value->text, PATH_CAPACITY), leading;

    if (length >= PATH_CAPACITY)
    {
        reject(name, L"...", "a shorter value");
        return false;
    }
    while (length && wcschr(blanks, value->text[length - 1]))
        --length;
    value->text[length] = 0;
    leading = wcsspn(value->text, blanks);
    wmemmove(value->text, value->text + leading, length - leading + 1);
    length -= leading;
    if (length >= 2 && wcschr(quotes, value->text[0]) && value->text[length - 1] == value->text[0])
    {
        wmemmove(value->text, value->text + 1, length -= 2);
        value->text[length] = 0;
    }
    return length != 0;
}

static void read_level(const WCHAR *name, enum log_level *setting)
{
    static const char *const words[] = {
        [LOG_NONE] = "none off quiet silent 0",
        [LOG_ERROR] = "error errors err",
        [LOG_WARN] = "warn warning warnings",
        [LOG_INFO] = "info debug trace verbose all",
    };
    struct path value;

    if (!read_value(name, &value))
        return;
    for (size_t i = 0; i < ARRAY_SIZE(words); ++i)
    {
        if (!spelling_is_among(value.text, words[i]))
            continue;
        *setting = (enum log_level)i;
        return;
    }
    reject(name, value.text, "none, error, warn or info");
}

static void read_switch(const WCHAR *name, bool *setting)
{
    struct path value;

    if (!read_value(name, &value))
        return;
    if (spelling_switch(value.text) == SWITCH_UNKNOWN)
        reject(name, value.text, "0 or 1");
    else
        *setting = spelling_switch(value.text) == SWITCH_ON;
}

static void read_number(const WCHAR *name, bool (*parse)(const WCHAR *text, uint32_t *number),
                        uint32_t *setting, const char *expected)
{
    struct path value;

    if (read_value(name, &value) && !parse(value.text, setting))
        reject(name, value.text, expected);
}

/* Wine hides HOME from a program, and has the folder in WINEHOMEDIR, as an NT path. */
static bool expand_home(struct path *value)
{
    static const WCHAR *const names[] = {L"~", L"$HOME", L"${HOME}"};

    for (size_t i = 0; i < ARRAY_SIZE(names); ++i)
    {
        const size_t length = wcslen(names[i]);
        struct path home;

        if (wcsncmp(value->text, names[i], length) != 0 || !wcschr(L"/\\", value->text[length]))
            continue;
        if (!read_value(L"WINEHOMEDIR", &home) || !path_append(&home, value->text + length))
            return false;
        /* Without the prefix, "Z:" and the slashes are read as in any other path. */
        wcscpy(value->text, home.text + (home.text[5] == L':' ? wcslen(L"\\??\\") : 0));
        break;
    }
    return true;
}

bool settings_read_path(const WCHAR *name, struct path *path)
{
    struct path value, full;

    if (!read_value(name, &value))
        return false;
    if (!expand_home(&value) || !path_from_user(&full, value.text))
    {
        reject(name, value.text, "a Unix or Windows path");
        return false;
    }
    *path = full;
    return true;
}

bool settings_peek_disable(void)
{
    WCHAR value[16];

    return GetEnvironmentVariableW(L"D3DLOSS_DISABLE", value, ARRAY_SIZE(value)) - 1 <
               ARRAY_SIZE(value) - 1 &&
           spelling_switch(value) == SWITCH_ON;
}

void settings_read(void)
{
    settings_read_path(L"D3DLOSS_LOG_PATH", &settings.log_folder);
    read_level(L"D3DLOSS_LOG_LEVEL", &settings.log_level);
    read_switch(L"D3DLOSS_DISABLE", &settings.disable);
    read_switch(L"D3DLOSS_DRED", &settings.dred);
    read_switch(L"D3DLOSS_HEARTBEAT", &settings.heartbeat);
    read_switch(L"D3DLOSS_HIDE_DEVICE4", &settings.hide_device4);
    read_number(L"D3DLOSS_HANG_TIMEOUT", spelling_duration, &settings.hang_timeout_ms,
                "milliseconds, up to 9 digits, or a time such as 2.5s");
    read_number(L"D3DLOSS_REMOVE_AFTER", spelling_count, &settings.remove_after,
                "a frame count, up to 9 digits");
}
