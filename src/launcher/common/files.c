#include "launcher/common/files.h"

#include "launcher/common/output.h"

#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <locale.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>
#include <wchar.h>

struct file_name name_file(const char *format, ...)
{
    struct file_name name;
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(name.text, sizeof(name.text), format, arguments);
    va_end(arguments);
    return name;
}

const char *last_component(const char *path)
{
    const char *name = path + strlen(path);

    while (name > path && name[-1] != '/' && name[-1] != '\\')
        --name;
    return name;
}

struct file_name folder_of(const char *path)
{
    const char *slash = strrchr(path, '/');

    return slash ? name_file("%.*s", (int)MAX(slash - path, 1), path) : name_file(".");
}

bool is_same_name(const char *a, const char *b)
{
    static locale_t unicode;
    wchar_t first[NAME_MAX + 1] = {0}, second[NAME_MAX + 1] = {0};
    bool is_same = !strcasecmp(a, b);

    if (is_same || (!unicode && !(unicode = newlocale(LC_CTYPE_MASK, "C.UTF-8", NULL))))
        return is_same;
    uselocale(unicode);
    is_same = mbstowcs(first, a, NAME_MAX) < NAME_MAX && mbstowcs(second, b, NAME_MAX) < NAME_MAX &&
              !wcscasecmp(first, second);
    uselocale(LC_GLOBAL_LOCALE);
    return is_same;
}

bool has_ending(const char *text, const char *ending)
{
    const size_t length = strlen(text), wanted = strlen(ending);

    return length >= wanted && !strcasecmp(text + length - wanted, ending);
}

struct file_name package_folder(void)
{
    struct file_name program;

    return folder_of(realpath("/proc/self/exe", program.text) ? program.text : "");
}

struct file_name state_folder(const char *name)
{
    const char *state = getenv("XDG_STATE_HOME"), *home = getenv("HOME");

    if (state && state[0] == '/')
        return name_file("%s/d3dloss/%s", state, name);
    return name_file("%s/.local/state/d3dloss/%s", home ? home : "/nonexistent", name);
}

bool file_exists(const char *path)
{
    struct stat status;

    return !lstat(path, &status);
}

struct contents file_read(const char *path)
{
    struct contents contents = {0};
    FILE *file = fopen(path, "rbe");
    struct stat status;

    if (!file)
        return contents;
    if (!fstat(fileno(file), &status) && (contents.data = calloc((size_t)status.st_size + 1, 1)))
        contents.size = fread(contents.data, 1, (size_t)status.st_size, file);
    if (ferror(file))
    {
        free(contents.data);
        contents = (struct contents){0};
    }
    fclose(file);
    return contents;
}

bool file_write(const char *path, const void *data, size_t size)
{
    const struct file_name draft = name_file("%s.d3dloss-new", path);
    FILE *file = fopen(draft.text, "wbe");
    bool is_done = file && fwrite(data, 1, size, file) == size;

    if (file && !fclose(file) && is_done && !rename(draft.text, path))
        return true;
    warn_errno("write", path);
    unlink(draft.text);
    return false;
}

bool file_copy(const char *from, const char *to)
{
    const struct contents contents = file_read(from);
    const bool is_done =
        contents.data ? file_write(to, contents.data, contents.size) : warn_errno("read", from);

    free(contents.data);
    return is_done;
}

void file_flush(const char *path)
{
    const int file = open(path, O_RDONLY | O_CLOEXEC);

    if (file < 0)
        return;
    fsync(file);
    close(file);
}

bool folder_create(const char *path)
{
    struct file_name part = name_file("%s/", path);

    for (char *slash = strchr(part.text + 1, '/'); slash; slash = strchr(slash + 1, '/'))
    {
        *slash = 0;
        if (!file_exists(part.text) && mkdir(part.text, 0700) && errno != EEXIST)
            return warn_errno("create", part.text);
        *slash = '/';
    }
    return true;
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place)
{
    remove(path);
    return 0;
}

void folder_remove(const char *path)
{
    nftw(path, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
}

int folder_lock(const char *path, int operation)
{
    const int folder = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);

    if (folder < 0 || !TEMP_FAILURE_RETRY(flock(folder, operation)))
        return folder;
    close(folder);
    return -1;
}

const struct dirent *folder_next(DIR *listing)
{
    const struct dirent *entry;

    do
        entry = listing ? readdir(listing) : NULL;
    while (entry && entry->d_name[0] == '.');
    return entry;
}

void folder_close(DIR *listing)
{
    if (listing)
        closedir(listing);
}

int64_t clock_ms(void)
{
    struct timespec now;

    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec * 1000 + now.tv_nsec / 1000000;
}
