#include "cli/common/load_order.h"

#include "cli/common/file.h"
#include "cli/common/registry.h"

#include <stdlib.h>

#define SEPARATORS L", \t"

struct path load_order_key(const WCHAR *game)
{
    static const struct path prefix = {L"Software\\Wine\\DllOverrides"};
    static const struct path games = {L"Software\\Wine\\AppDefaults"};

    return game ? file_in(&games, game, L"\\DllOverrides") : prefix;
}

/* Only the first letter of each word counts. */
static enum load_order parse(const WCHAR *text)
{
    const WCHAR *native = NULL, *builtin = NULL;

    for (; *(text += wcsspn(text, SEPARATORS)); text += wcscspn(text, SEPARATORS))
    {
        if (!native && wcschr(L"nN", *text))
            native = text;
        if (!builtin && wcschr(L"bB", *text))
            builtin = text;
    }
    if (native && builtin)
        return native < builtin ? ORDER_NATIVE_FIRST : ORDER_BUILTIN_FIRST;
    return native ? ORDER_NATIVE : builtin ? ORDER_BUILTIN : ORDER_DISABLED;
}

static bool lists(const WCHAR *names, const WCHAR *name)
{
    const size_t wanted = wcslen(name), extension = wcslen(L".dll");
    size_t length;

    for (; *(names += wcsspn(names, SEPARATORS)); names += length)
    {
        length = wcscspn(names, SEPARATORS);
        if (!_wcsnicmp(names, name, wanted) &&
            (length == wanted ||
             (length == wanted + extension && !_wcsnicmp(names + wanted, L".dll", extension))))
            return true;
    }
    return false;
}

/* The form is "a,b=order;c=order", and a later entry wins. */
static enum load_order find_in_environment(const WCHAR *name, bool is_bare)
{
    const WCHAR *variable = _wgetenv(L"WINEDLLOVERRIDES");
    WCHAR *copy = variable ? _wcsdup(variable) : NULL, *next;
    enum load_order order = ORDER_UNSET;

    for (WCHAR *entry = copy; entry; entry = next)
    {
        WCHAR *equals;

        if ((next = wcschr(entry, L';')))
            *next++ = 0;
        if (!(equals = wcschr(entry, L'=')) || (is_bare && !wcscmp(entry, L"" LOAN_OVERRIDES)))
            continue;
        *equals = 0;
        if (lists(entry, name))
            order = parse(equals + 1);
    }
    free(copy);
    return order;
}

static bool find_in_registry(const WCHAR *game, struct override *override)
{
    const struct path keys[] = {load_order_key(game), load_order_key(NULL)};
    struct value value;

    for (size_t i = 0; i < ARRAYSIZE(keys); ++i)
    {
        if (registry_get(&keys[i], override->name.text, &value))
            continue;
        override->key = keys[i];
        override->order = parse(value.text);
        return true;
    }
    return false;
}

enum load_order load_order_in_registry(const WCHAR *game, const WCHAR *name)
{
    struct override override = {0};

    wcscpy(override.name.text, name);
    find_in_registry(game, &override);
    return override.order;
}

static struct override find(const WCHAR *game, const struct path *folder, enum our_dll dll,
                            bool is_bare)
{
    struct path system, names[3] = {file_in(folder, dll_modules[dll], L"")};

    /* Wine tries the path, the starred name and the plain name. In system32 the path is the plain
     * name, so a starred override loses there, and wins in every other folder. */
    wsprintfW(names[1].text, L"*%s", dll_modules[dll]);
    wcscpy(names[2].text, dll_modules[dll]);
    if (path_of_system(&system) && !_wcsicmp(system.text, folder->text))
        names[0] = names[2];
    for (size_t i = 0; i < ARRAYSIZE(names); ++i)
    {
        struct override override = {.name = names[i],
                                    .order = find_in_environment(names[i].text, is_bare)};

        override.is_in_environment = override.order != ORDER_UNSET;
        if (override.is_in_environment || find_in_registry(game, &override))
            return override;
    }
    return (struct override){.name = names[2]};
}

struct override load_order_find(const WCHAR *game, const struct path *folder, enum our_dll dll)
{
    return find(game, folder, dll, false);
}

enum load_order load_order_when_bare(const WCHAR *game, enum our_dll dll)
{
    struct path system;

    return path_of_system(&system) ? find(game, &system, dll, true).order : ORDER_UNSET;
}

const char *load_order_name(enum load_order order)
{
    static const char *const names[] = {
        [ORDER_UNSET] = "none",      [ORDER_DISABLED] = "disabled",
        [ORDER_NATIVE] = "native",   [ORDER_NATIVE_FIRST] = "native,builtin",
        [ORDER_BUILTIN] = "builtin", [ORDER_BUILTIN_FIRST] = "builtin,native",
    };

    return names[order];
}
