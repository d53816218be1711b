#include "cli/common/file.h"

#include "cli/common/output.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#define SHARE_ALL (FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE)

struct path file_in(const struct path *folder, const WCHAR *name, const WCHAR *suffix)
{
    struct path path = *folder;

    if (!path_append(&path, name) || wcslen(path.text) + wcslen(suffix) >= PATH_CAPACITY)
        abort(); /* see LONGEST_FOLDER */
    wcscat(path.text, suffix);
    return path;
}

static HANDLE open_existing(const struct path *path, DWORD access)
{
    return CreateFileW(path->text, access, SHARE_ALL, NULL, OPEN_EXISTING,
                       FILE_FLAG_BACKUP_SEMANTICS, NULL);
}

DWORD file_map(const struct path *path, struct mapping *mapping)
{
    HANDLE file = open_existing(path, GENERIC_READ), section = NULL;
    BY_HANDLE_FILE_INFORMATION info;
    DWORD error = ERROR_SUCCESS;

    *mapping = (struct mapping){0};
    if (file == INVALID_HANDLE_VALUE)
        return GetLastError();
    if (!GetFileInformationByHandle(file, &info))
        error = GetLastError();
    else if (info.dwFileAttributes & FILE_ATTRIBUTE_DIRECTORY)
        error = ERROR_DIRECTORY;
    else if (info.nFileSizeLow || info.nFileSizeHigh)
    {
        if ((section = CreateFileMappingW(file, NULL, PAGE_READONLY, 0, 0, NULL)) &&
            (mapping->data = MapViewOfFile(section, FILE_MAP_READ, 0, 0, 0)))
            mapping->size = (size_t)((uint64_t)info.nFileSizeHigh << 32 | info.nFileSizeLow);
        else
            error = GetLastError();
    }
    if (section)
        CloseHandle(section);
    CloseHandle(file);
    return error;
}

void file_unmap(const struct mapping *mapping)
{
    if (mapping->data)
        UnmapViewOfFile(mapping->data);
}

bool file_equals(const struct path *a, const struct path *b)
{
    struct mapping first, second = {0};
    const bool is_equal = !file_map(a, &first) && !file_map(b, &second) &&
                          first.size == second.size &&
                          (!first.size || !memcmp(first.data, second.data, first.size));

    file_unmap(&first);
    file_unmap(&second);
    return is_equal;
}

static bool identify(const struct path *path, BY_HANDLE_FILE_INFORMATION *info)
{
    HANDLE file = open_existing(path, 0);
    bool is_known;

    if (file == INVALID_HANDLE_VALUE)
        return false;
    is_known = GetFileInformationByHandle(file, info);
    CloseHandle(file);
    return is_known;
}

bool file_is_same(const struct path *a, const struct path *b)
{
    BY_HANDLE_FILE_INFORMATION first, second;

    /* Not the volume's serial number: in Wine it goes with the drive letter. */
    return identify(a, &first) && identify(b, &second) &&
           first.nFileIndexLow == second.nFileIndexLow &&
           first.nFileIndexHigh == second.nFileIndexHigh &&
           !CompareFileTime(&first.ftLastWriteTime, &second.ftLastWriteTime);
}

bool file_write(const struct path *path, const void *data, size_t size)
{
    DWORD error = ERROR_SUCCESS, written = 0;
    HANDLE file;

    /* What is left there may be a hard link to an original, which must not be written through. */
    if (!file_delete(path))
        return false;
    file = CreateFileW(path->text, GENERIC_WRITE, 0, NULL, CREATE_NEW, 0, NULL);
    if (file == INVALID_HANDLE_VALUE)
        return fail_to("create", path->text, GetLastError());
    if (!WriteFile(file, data, (DWORD)size, &written, NULL) || !FlushFileBuffers(file))
        error = GetLastError();
    else if (written != size)
        error = ERROR_DISK_FULL;
    CloseHandle(file);
    return !error || fail_to("write", path->text, error);
}

bool file_copy(const struct path *from, const struct path *to)
{
    struct mapping source;
    const DWORD error = file_map(from, &source);
    bool is_done;

    if (error)
        return fail_to("read", from->text, error);
    is_done = file_write(to, source.data, source.size);
    file_unmap(&source);
    return is_done;
}

bool file_clone(const struct path *from, const struct path *to)
{
    return file_delete(to) && (CreateHardLinkW(to->text, from->text, NULL) || file_copy(from, to));
}

bool file_move(const struct path *from, const struct path *to)
{
    return MoveFileExW(from->text, to->text, MOVEFILE_REPLACE_EXISTING | MOVEFILE_WRITE_THROUGH) ||
           fail_to("replace", to->text, GetLastError());
}

bool file_delete(const struct path *path)
{
    return !path_exists(path) || DeleteFileW(path->text) ||
           fail_to("delete", path->text, GetLastError());
}

/* Wine answers with the path that is left after following Unix symbolic links. */
static bool resolve(const struct path *path, struct path *resolved)
{
    union
    {
        FILE_NAME_INFO info;
        BYTE room[sizeof(*resolved)];
    } name = {0};
    HANDLE file = open_existing(path, FILE_READ_ATTRIBUTES);
    bool is_known;

    if (file == INVALID_HANDLE_VALUE)
        return false;
    is_known = GetFileInformationByHandleEx(file, FileNameInfo, &name, sizeof(name));
    CloseHandle(file);
    *resolved = (struct path){0};
    if (is_known)
        memcpy(resolved->text, name.room + offsetof(FILE_NAME_INFO, FileName),
               name.info.FileNameLength);
    return is_known;
}

static bool is_symbolic_link(const struct path *path)
{
    struct path folder = *path, resolved, expected;

    path_to_folder(&folder);
    return path_append(&folder, L"") && resolve(path, &resolved) && resolve(&folder, &expected) &&
           path_append(&expected, path_name(path->text)) &&
           CompareStringOrdinal(resolved.text, -1, expected.text, -1, TRUE) != CSTR_EQUAL;
}

bool file_check_replaceable(const struct path *path)
{
    const DWORD attributes = GetFileAttributesW(path->text);
    HANDLE file;

    if (attributes == INVALID_FILE_ATTRIBUTES)
        return true;
    /* Wine cannot make one, and moving or deleting one hits the file that it points to. */
    if (is_symbolic_link(path))
        return fail(
            "Cannot replace %s: it is a symbolic link, which could not be put back. "
            "Replace the link with a copy of its file, or use --game in a folder with none.",
            UTF8(path->text));
    if (attributes & FILE_ATTRIBUTE_READONLY)
        return fail("Cannot replace %s: it is read-only.", UTF8(path->text));
    file = CreateFileW(path->text, GENERIC_WRITE | DELETE, 0, NULL, OPEN_EXISTING, 0, NULL);
    if (file == INVALID_HANDLE_VALUE)
        return fail_to("replace", path->text, GetLastError());
    CloseHandle(file);
    return true;
}

bool file_check_folder_writable(const struct path *folder)
{
    const struct path trial = file_in(folder, L"d3dloss.trial", L"");
    HANDLE file = CreateFileW(trial.text, GENERIC_WRITE, 0, NULL, OPEN_ALWAYS,
                              FILE_FLAG_DELETE_ON_CLOSE, NULL);

    if (file == INVALID_HANDLE_VALUE)
        return fail_to("write to the folder", folder->text, GetLastError());
    CloseHandle(file);
    return true;
}
