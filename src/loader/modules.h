/* The modules of the process. */
#pragma once

#include <windows.h>

typedef void (*module_visitor)(HMODULE module);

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

/* Visits every module that has the name of a part of a backend: those that are loaded, and
 * later ones before they run. Call it once, under the loader's lock. */
void modules_watch_backends(module_visitor visitor);
/* Visits a module that is a backend under another name. */
void modules_add_backend(HMODULE module);
