#include "cli/install/overrides.h"

#include "cli/common/file.h"
#include "cli/common/load_order.h"
#include "cli/common/output.h"
#include "cli/common/record.h"
#include "cli/common/registry.h"

static const WCHAR our_order[] = L"native,builtin";
static const struct path root = {L"Software\\d3dloss"};
static const struct path games = {L"Software\\d3dloss\\Games"};
static const struct path prefix_backup = {L"Software\\d3dloss\\Prefix"};
/* Its values are named after the keys that did not exist before us. */
static const struct path created = {L"Software\\d3dloss\\Created"};

/* Holds each value that we changed as it was, or as an empty REG_NONE if there was none. */
static struct path backup_key(const struct target *target)
{
    return target->game ? file_in(&games, target->game, L"") : prefix_backup;
}

/* Wine goes by the exe's name alone, so games in several folders may share their overrides. */
static struct path folders_key(const struct target *target)
{
    return file_in(&games, target->game, L"\\Folders");
}

bool overrides_check(void)
{
    struct value format;
    const DWORD error = registry_get(&root, L"Format", &format);

    if (error == ERROR_FILE_NOT_FOUND ||
        (!error && format.type == REG_DWORD && format.number <= INSTALL_FORMAT))
        return true;
    return fail("The registry key HKCU\\%s is damaged, or from a newer d3dloss. Use that release's "
                "d3dloss.exe.",
                UTF8(root.text));
}

bool overrides_are_set(const struct target *target)
{
    const struct path backup = backup_key(target);

    return registry_has_key(&backup);
}

static bool is_ours(const struct value *value)
{
    return value->type == REG_SZ && !wcscmp(value->text, our_order);
}

static bool mark(const struct path *key, const WCHAR *name)
{
    return registry_set(key, name, REG_NONE, NULL, 0);
}

static bool set_one(const struct target *target, const WCHAR *name)
{
    const struct path key = load_order_key(target->game), backup = backup_key(target);
    struct value value, earlier;
    const DWORD error = registry_get(&key, name, &value);

    if (error && error != ERROR_FILE_NOT_FOUND)
        return fail_to("save the override", name, error);
    if (is_ours(&value) && !registry_get(&backup, name, &earlier))
        return true;
    /* A value that was changed after an earlier install is the one to go back to now. */
    if (!(error ? mark(&backup, name)
                : registry_set(&backup, name, value.type, value.bytes, value.size)))
        return false;
    return registry_set(&key, name, REG_SZ, our_order, sizeof(our_order));
}

static bool set_dll(const struct target *target, enum our_dll dll)
{
    const enum load_order plain = load_order_in_registry(target->game, dll_modules[dll]);
    enum load_order starred;
    WCHAR starred_name[16];

    wsprintfW(starred_name, L"*%s", dll_modules[dll]);
    starred = load_order_in_registry(target->game, starred_name);
    /* That is how users make a game fall back to Direct3D 11. */
    if (dll == OUR_D3D12 && (plain == ORDER_DISABLED || starred == ORDER_DISABLED))
    {
        say("d3d12 is disabled by its override, and stays so.");
        return true;
    }
    /* winetricks writes starred names, which outrank plain ones outside system32. */
    return (starred == ORDER_UNSET || set_one(target, starred_name)) &&
           set_one(target, dll_modules[dll]);
}

bool overrides_set(const struct target *target)
{
    const DWORD format = INSTALL_FORMAT;

    if (!registry_set(&root, L"Format", REG_DWORD, &format, sizeof(format)))
        return false;
    if (target->game)
    {
        const struct path folders = folders_key(target);

        if (!mark(&folders, target->places[0].folder.text))
            return false;
    }
    for (struct path key = load_order_key(target->game);
         wcschr(key.text, L'\\') && !registry_has_key(&key); path_to_folder(&key))
    {
        if (!mark(&created, key.text))
            return false;
    }
    for (enum our_dll dll = OUR_FIRST_FRONT; dll < OUR_DLL_COUNT; ++dll)
    {
        if (!set_dll(target, dll))
            return false;
    }
    return true;
}

static bool is_shared(const struct target *target)
{
    const struct path folders = folders_key(target);
    struct path folder;

    for (DWORD i = 0; registry_value_name(&folders, i, &folder); ++i)
    {
        if (wcslen(folder.text) > LONGEST_FOLDER || !record_has_game(&folder, target->game))
            continue;
        say("The overrides stay, for the %s in %s.", UTF8(target->game), UTF8(folder.text));
        return true;
    }
    return false;
}

static bool restore_one(const struct path *key, const struct path *backup, const WCHAR *name)
{
    struct value value, earlier;
    const DWORD error = registry_get(backup, name, &earlier);

    if (error)
        return fail_to("read the saved override", name, error);
    if (registry_get(key, name, &value))
        return true;
    if (!is_ours(&value))
    {
        if (wcscmp(value.text, earlier.text) != 0)
            say("The override %s was changed after the install, and stays as it is.", UTF8(name));
        return true;
    }
    if (earlier.type == REG_NONE && !earlier.size)
        return registry_unset(key, name);
    return registry_set(key, name, earlier.type, earlier.bytes, earlier.size);
}

static bool remove_created_keys(struct path key)
{
    struct value value;

    for (; wcschr(key.text, L'\\'); path_to_folder(&key))
    {
        if (registry_get(&created, key.text, &value))
            continue;
        if (!registry_delete_if_empty(&key) ||
            (!registry_has_key(&key) && !registry_unset(&created, key.text)))
            return false;
    }
    return true;
}

bool overrides_restore(const struct target *target)
{
    const struct path key = load_order_key(target->game), backup = backup_key(target);
    struct path name;

    if (target->game && is_shared(target))
        return true;
    for (DWORD i = 0; registry_value_name(&backup, i, &name); ++i)
    {
        if (!restore_one(&key, &backup, name.text))
            return false;
    }
    if (!remove_created_keys(key) || !registry_delete_tree(&backup) ||
        !registry_delete_if_empty(&games))
        return false;
    return registry_has_key(&games) || registry_has_key(&prefix_backup) ||
           registry_delete_tree(&root);
}
