#include "loader/next.h"

#include "base/log.h"
#include "base/settings.h"
#include "loader/layout.h"
#include "loader/modules.h"
#include "loader/proxy.h"

#include <wchar.h>

/* Guarded by the loader's lock. */
struct chain
{
    const WCHAR *name, *variable;
    bool has_near, has_system; /* whether each was looked for */
    /* The DLL that the setting names, or else the one in our own folder: DXVK or a proxy. */
    HMODULE near_module;
    HMODULE system_module;
    HMODULE lent_module; /* the same, if it had to be loaded early */
};

static struct chain chains[] = {
    [DLL_dxgi] = {.name = L"dxgi.dll", .variable = L"D3DLOSS_NEXT_DXGI"},
    [DLL_d3d11] = {.name = L"d3d11.dll", .variable = L"D3DLOSS_NEXT_D3D11"},
    [DLL_d3d12] = {.name = L"d3d12.dll", .variable = L"D3DLOSS_NEXT_D3D12"},
};

static bool is_front(HMODULE module)
{
    return module && GetProcAddress(module, FRONT_MARKER);
}

/* system32 or syswow64. */
static bool is_system_folder(const struct path *folder)
{
    struct path parent = *folder, windows;

    path_to_folder(&parent);
    return GetWindowsDirectoryW(windows.text, PATH_CAPACITY) &&
           !_wcsicmp(parent.text, windows.text);
}

/* Nothing is ever unloaded: backends carry our patches, and if a front went, Wine would answer the
 * next LoadLibrary of its name with the real DLL. */
static HMODULE load(const struct path *path, const struct path *alias)
{
    HMODULE module = alias ? module_load_as(path->text, alias->text) : LoadLibraryW(path->text);
    const DWORD error = GetLastError();
    char name[PATH_CAPACITY];

    utf8_from_wide(name, sizeof(name), path->text);
    if (module)
    {
        module_pin(module);
        modules_add_backend(module);
        log_line(LOG_INFO, "Loaded %s.", name);
    }
    else if (!path_exists(path))
        log_line(LOG_ERROR, "Cannot load %s: the file is missing.", name);
    else if (error == ERROR_MOD_NOT_FOUND)
        log_line(LOG_ERROR,
                 "Cannot load %s: a DLL that it needs is missing, or it is Wine's own and its "
                 "override is \"n\" (native) where it must be \"n,b\" (native,builtin).",
                 name);
    else if (error == ERROR_BAD_EXE_FORMAT)
        log_line(LOG_ERROR, "Cannot load %s: it is no DLL for this program's architecture.", name);
    else
        log_line(LOG_ERROR, "Cannot load %s: Windows error %lu.", name, error);
    return module;
}

static bool path_of_saved(struct path *path, const struct path *folder, const WCHAR *name)
{
    *path = *folder;
    return path_append(path, SAVED_FOLDER_NAME) && path_append(path, name);
}

/* Loads the folder's DLL, or if that is our front, the one that it took the place of. */
static HMODULE load_from(const struct path *folder, const WCHAR *name, bool is_required)
{
    struct path path = *folder, saved;
    HMODULE module;

    if (!path_append(&path, name) || (!is_required && !path_exists(&path)))
        return NULL;
    module = load(&path, NULL);
    if (!is_front(module))
        return module;
    if (!path_of_saved(&saved, folder, name) || (!is_required && !path_exists(&saved)))
        return NULL;
    /* A mod looks for its files beside itself. */
    return load(&saved, is_system_folder(folder) ? NULL : &path);
}

static HMODULE system_module(struct chain *chain)
{
    struct path folder;

    if (!chain->has_system && path_of_system(&folder))
    {
        chain->has_system = true;
        if ((chain->system_module = chain->lent_module))
            modules_add_backend(chain->system_module);
        else
            chain->system_module = load_from(&folder, chain->name, true);
    }
    return chain->system_module;
}

static any_function export_of(const char *name, HMODULE module)
{
    return module ? (any_function)GetProcAddress(module, name) : NULL;
}

/* For a proxy beside the game, over a prefix-wide install. */
static void bypass_system_front(struct chain *chain)
{
    struct path folder, saved;
    HMODULE front;

    if (!path_of_system(&folder) || !path_of_saved(&saved, &folder, chain->name) ||
        !path_exists(&saved) || !system_module(chain) || !path_append(&folder, chain->name))
        return;
    /* They are one if our own folder is the system's by another name, as syswow64 is. */
    if (chain->near_module != chain->system_module &&
        is_front(front = GetModuleHandleW(folder.text)))
        proxy_bypass_front(front, chain->system_module);
}

/* For a proxy that a setting names, in a prefix-wide install: the original in place of a front. */
static HMODULE skip_front(HMODULE module)
{
    struct path path;

    if (is_front(module) && path_of_module(&path, module))
    {
        const ULONG_PTR cookie = loader_lock();

        for (struct chain *chain = chains; chain < chains + ARRAY_SIZE(chains); ++chain)
        {
            if (chain->near_module && !_wcsicmp(path_name(path.text), chain->name))
                module = system_module(chain);
        }
        loader_unlock(cookie);
    }
    return module;
}

static HMODULE load_named(const struct chain *chain)
{
    struct path path;
    HMODULE module;
    char name[32];

    if (!settings_read_path(chain->variable, &path) || !(module = load(&path, NULL)))
        return NULL;
    if (!is_front(module))
        return module;
    log_line(LOG_WARN, "Ignoring %s: it names a DLL of d3dloss itself.",
             utf8_from_wide(name, sizeof(name), chain->variable));
    return NULL;
}

static HMODULE near_module(struct chain *chain)
{
    struct path own, system;

    if (chain->has_near)
        return chain->near_module;
    chain->has_near = true;
    if (!path_of_module(&own, module_pin(chains)) || !path_of_system(&system))
        return NULL;
    path_to_folder(&own);

    /* Whatever the program has loaded under this name stays what that name means. */
    module_pin(GetModuleHandleW(chain->name));
    chain->near_module = load_named(chain);
    if (!_wcsicmp(own.text, system.text))
    {
        if (chain->near_module)
            proxy_filter_loads(chain->near_module, skip_front);
        return chain->near_module;
    }
    if (!chain->near_module)
        chain->near_module = load_from(&own, chain->name, false);
    if (chain->near_module)
        bypass_system_front(chain);
    return chain->near_module;
}

any_function next_export(enum dll dll, const char *name)
{
    const ULONG_PTR cookie = loader_lock();
    any_function function;

    /* The other two import dxgi.dll by name, and must get the one that goes with them. */
    near_module(&chains[DLL_dxgi]);
    /* A proxy may export only what it is interested in. */
    if (!(function = export_of(name, near_module(&chains[dll]))))
        function = export_of(name, system_module(&chains[dll]));
    module_forget_last();
    loader_unlock(cookie);
    return function;
}

/* Quietly, since the settings are not read yet. A failure is reported at the first call. */
static void preload(const struct path *folder, struct chain *chain)
{
    struct path front = *folder, saved;

    if (!path_of_saved(&saved, folder, chain->name) || !path_exists(&saved) ||
        GetEnvironmentVariableW(chain->variable, NULL, 0) > 1 || !path_append(&front, chain->name))
        return;
    /* The front comes first, so that it is what the name means. */
    if (is_front(module_pin(LoadLibraryW(front.text))))
    {
        if (is_system_folder(folder))
            chain->lent_module = module_pin(LoadLibraryW(saved.text));
        else
            module_load_as(saved.text, front.text);
    }
    module_forget_last();
}

void next_preload(HMODULE front)
{
    struct path path, folder, loan;

    if (!path_of_module(&path, front))
        return;
    folder = path;
    path_to_folder(&folder);
    loan = folder;
    if (is_system_folder(&folder) && !(path_append(&loan, LOAN_FOLDER_NAME) && path_exists(&loan)))
        return;
    /* The other two would have imported dxgi.dll. */
    for (size_t i = 0; i < ARRAY_SIZE(chains); ++i)
    {
        if (i == DLL_dxgi || !_wcsicmp(path_name(path.text), chains[i].name))
            preload(&folder, &chains[i]);
    }
}
