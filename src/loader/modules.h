/* The modules of the process. */
#pragma once

#include <stdbool.h>
#include <windows.h>

/* "name" is that of its file, or null for a backend's DLL under any name. */
typedef void (*module_visitor)(HMODULE module, const WCHAR *name);

/* Start-up and the loading of DLLs happen under the loader's own lock. Any other would deadlock
 * with a program that calls Direct3D from a DllMain. */
ULONG_PTR loader_lock(void);
/* Gives 0 if the lock is taken. */
ULONG_PTR loader_try_lock(void);
void loader_unlock(ULONG_PTR cookie);

/* Keeps the module that holds this address loaded for good, and returns it. */
HMODULE module_pin(const void *address);

/* Wine looks a DLL's name up in the module that it touched last, before all others. Left at a real
 * DLL, it would give that to the program's next LoadLibrary instead of our front. Call this after
 * anything that names one to the loader. */
void module_forget_last(void);
/* The module that holds this address, or null. */
HMODULE module_at(const void *address);

/* Whether it is one of Wine's own DLLs. */
bool module_is_builtin(HMODULE module);
/* As LoadLibraryW, but from before its DllMain on the module has "alias" for its path. */
HMODULE module_load_as(const WCHAR *path, const WCHAR *alias);

/* Visits every module: those that are loaded, and later ones before they run. Call it under the
 * loader's lock, always with the same visitor. False if later ones will be missed. */
bool modules_watch(module_visitor visitor);
void modules_unwatch(void);
/* Whether Vulkan was loaded already when the watching began. */
bool modules_found_vulkan(void);
/* Visits a module that is a backend under another name. */
void modules_add_backend(HMODULE module);
