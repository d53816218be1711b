#include "launcher/common/process.h"

#include "launcher/common/files.h"

#include <stdlib.h>
#include <string.h>

/* These files have no size to ask for. Returns the length, and adds a zero. */
static size_t read_start(const struct file_name *file, char *data, size_t size)
{
    FILE *stream = fopen(file->text, "re");
    const size_t length = stream ? fread(data, 1, size - 1, stream) : 0;

    if (stream)
        fclose(stream);
    data[length] = 0;
    return length;
}

struct process_status process_status(pid_t pid)
{
    const struct file_name file = name_file("/proc/%d/stat", pid);
    const char *end;
    char line[512];

    read_start(&file, line, sizeof(line));
    /* "PID (NAME) STATE PARENT", where the name may hold anything. */
    if (!(end = strrchr(line, ')')) || strlen(end) <= 4)
        return (struct process_status){0};
    return (struct process_status){(pid_t)strtol(end + 4, NULL, 10), end[2] != 'Z'};
}

bool process_any_names(const char *text)
{
    DIR *listing = opendir("/proc");
    const struct dirent *entry;
    bool is_found = false;
    char line[65536];

    while (!is_found && (entry = folder_next(listing)))
    {
        const struct file_name file = name_file("/proc/%s/cmdline", entry->d_name);

        is_found = memmem(line, read_start(&file, line, sizeof(line)), text, strlen(text));
    }
    folder_close(listing);
    return is_found;
}
