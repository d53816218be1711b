#include "base/settings.h"

#include <wchar.h>

struct settings settings = {.log_level = LOG_WARN, .heartbeat = true};

static void reject(const WCHAR *name, const WCHAR *value, const char *expected)
{
    char narrow_name[64], narrow_value[128];

    log_line(LOG_WARN, "Ignoring %s=%s: expected %s.",
             utf8_from_wide(narrow_name, sizeof(narrow_name), name),
             utf8_from_wide(narrow_value, sizeof(narrow_value), value), expected);
}

/* An empty variable counts as unset. Blanks around the value are dropped. */
static bool read_value(const WCHAR *name, struct path *value)
{
    static const WCHAR blanks[] = L" \t\r\n";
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
    return length != 0;
}

/* Returns the index of the word that the variable holds, in any letter case. */
static size_t read_choice(const WCHAR *name, const WCHAR *const *words, size_t count,
                          size_t fallback, const char *expected)
{
    struct path value;

    if (!read_value(name, &value))
        return fallback;
    for (size_t i = 0; i < count; ++i)
    {
        if (!_wcsicmp(value.text, words[i]))
            return i;
    }
    reject(name, value.text, expected);
    return fallback;
}

static void read_switch(const WCHAR *name, bool *setting)
{
    static const WCHAR *const words[] = {L"0", L"1"};

    *setting = read_choice(name, words, ARRAY_SIZE(words), *setting, "0 or 1");
}

static void read_number(const WCHAR *name, uint32_t *setting, const char *expected)
{
    const size_t most_digits = 9;
    struct path value;
    size_t digits;

    if (!read_value(name, &value))
        return;
    digits = wcsspn(value.text, L"0123456789");
    if (value.text[digits] || digits > most_digits)
        reject(name, value.text, expected);
    else
        *setting = wcstoul(value.text, NULL, 10);
}

bool settings_read_path(const WCHAR *name, struct path *path)
{
    struct path value, full;

    if (!read_value(name, &value))
        return false;
    if (!path_from_user(&full, value.text))
    {
        reject(name, value.text, "a Unix or Windows path");
        return false;
    }
    *path = full;
    return true;
}

bool settings_peek_disable(void)
{
    WCHAR value[2];

    return GetEnvironmentVariableW(L"D3DLOSS_DISABLE", value, ARRAY_SIZE(value)) == 1 &&
           value[0] == L'1';
}

void settings_read(void)
{
    static const WCHAR *const levels[] = {
        [LOG_NONE] = L"none", [LOG_ERROR] = L"error", [LOG_WARN] = L"warn", [LOG_INFO] = L"info"};

    settings_read_path(L"D3DLOSS_LOG_PATH", &settings.log_folder);
    settings.log_level =
        (enum log_level)read_choice(L"D3DLOSS_LOG_LEVEL", levels, ARRAY_SIZE(levels),
                                    settings.log_level, "none, error, warn or info");
    read_switch(L"D3DLOSS_DISABLE", &settings.disable);
    read_switch(L"D3DLOSS_HEARTBEAT", &settings.heartbeat);
    read_switch(L"D3DLOSS_HIDE_DEVICE4", &settings.hide_device4);
    read_number(L"D3DLOSS_HANG_TIMEOUT", &settings.hang_timeout_ms, "milliseconds, up to 9 digits");
    read_number(L"D3DLOSS_REMOVE_AFTER", &settings.remove_after, "a frame count, up to 9 digits");
}
