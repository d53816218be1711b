/* Unix paths and files. Those that return false have said why. */
#pragma once

#include "base/macros.h"

#include <dirent.h>
#include <limits.h>
#include <stdbool.h>
#include <stdint.h>

/* One that has overflowed is too long for every system call, and so names no other file. */
struct file_name
{
    char text[PATH_MAX + 1];
};

struct contents
{
    char *data; /* null if the file cannot be read; ends with a zero; the caller frees it */
    size_t size;
};

struct file_name name_file(const char *format, ...) PRINTF_LIKE(1);
const char *last_component(const char *path);
/* Drops the last component. */
struct file_name folder_of(const char *path);
/* In any letter case, as Windows compares names. */
bool is_same_name(const char *a, const char *b);
bool has_ending(const char *text, const char *ending);

/* The package's folder, through any symbolic link to this program. */
struct file_name package_folder(void);
/* A folder in XDG_STATE_HOME, which may not exist yet. */
struct file_name state_folder(const char *name);

/* A symbolic link counts, wherever it leads. */
bool file_exists(const char *path);
/* Sets errno, and says nothing. */
struct contents file_read(const char *path);
/* These two replace the file in one step. */
bool file_write(const char *path, const void *data, size_t size);
bool file_copy(const char *from, const char *to);
/* Returns when the file or folder is on the disk. */
void file_flush(const char *path);
/* With its parents. */
bool folder_create(const char *path);
void folder_remove(const char *path);
/* Returns a descriptor that holds the flock, or -1 with errno set. */
int folder_lock(const char *path, int operation);
/* The name of the next entry that is not hidden, or null. The listing may be null. */
const struct dirent *folder_next(DIR *listing);
void folder_close(DIR *listing);

/* Milliseconds on a steady clock. */
int64_t clock_ms(void);
