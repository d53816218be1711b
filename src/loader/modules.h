/* The modules of the process. */
#pragma once

#include <windows.h>

typedef void (*module_visitor)(HMODULE module);

/* Start-up and the loading of DLLs happen under the loader's own lock. Any other would deadlock
 * with a program that calls Direct3D from a DllMain. */
ULONG_PTR loader_lock(void);
void loader_unlock(ULONG_PTR cookie);

/* Keeps the module that holds this address loaded for good, and returns it. */
HMODULE module_pin(const void *address);

/* Visits every module that has the name of a part of a backend: those that are loaded, and
 * later ones before they run. Call it once, under the loader's lock. */
void modules_watch_backends(module_visitor visitor);
/* Visits a module that is a backend under another name. */
void modules_add_backend(HMODULE module);
