/* Whole-file operations. Those that fail have said why, unless they return a Windows error. */
#pragma once

#include "base/path.h"

/* Longer paths are refused at the start, so that there is always room for the names we add. */
#define LONGEST_FOLDER (PATH_CAPACITY - 2 * MAX_PATH)

struct mapping
{
    const void *data;
    size_t size;
};

/* The folder, a backslash, the name and the suffix. */
struct path file_in(const struct path *folder, const WCHAR *name, const WCHAR *suffix);

DWORD file_map(const struct path *path, struct mapping *mapping);
void file_unmap(const struct mapping *mapping);
bool file_equals(const struct path *a, const struct path *b);
/* Whether two paths, however they are written, lead to one file or folder. */
bool file_is_same(const struct path *a, const struct path *b);

/* A new file, on the disk when this returns. */
bool file_write(const struct path *path, const void *data, size_t size);
bool file_copy(const struct path *from, const struct path *to);
/* A hard link where the file system has them, since that keeps the mode and the times. */
bool file_clone(const struct path *from, const struct path *to);
/* Replaces "to" in one step. */
bool file_move(const struct path *from, const struct path *to);
/* A missing file is no failure. */
bool file_delete(const struct path *path);

/* Whether the file, if there is one, can be replaced now and be put back later. */
bool file_check_replaceable(const struct path *path);
bool file_check_folder_writable(const struct path *folder);
