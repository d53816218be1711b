/* Windows paths in buffers of a fixed size. A function that returns false has set the thread's
 * last error. */
#pragma once

#include <stdbool.h>
#include <windows.h>

#define PATH_CAPACITY 1024

struct path
{
    WCHAR text[PATH_CAPACITY];
};

/* The full Windows path for one that a user wrote, in Unix or Windows form. */
bool path_from_user(struct path *path, const WCHAR *given);
/* The file of a module; null is the program. */
bool path_of_module(struct path *path, HMODULE module);
bool path_of_system(struct path *path);
/* Adds a backslash and the name. */
bool path_append(struct path *path, const WCHAR *name);
/* Drops the last component. */
void path_to_folder(struct path *path);
const WCHAR *path_name(const WCHAR *path);
bool path_exists(const struct path *path);

/* Always ends the result, and cuts it short if it does not fit. Returns "utf8". */
char *utf8_from_wide(char *utf8, size_t size, const WCHAR *wide);
