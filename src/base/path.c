#include "base/path.h"

#include "base/macros.h"

#include <wchar.h>

typedef WCHAR *(CDECL *wine_get_dos_file_name_function)(const char *unix_path);

/* Judges the result of a Windows call that fills a path and returns its length. */
static bool fits(size_t length)
{
    if (length >= PATH_CAPACITY)
        SetLastError(ERROR_FILENAME_EXCED_RANGE);
    return length && length < PATH_CAPACITY;
}

static WCHAR *from_unix(const WCHAR *given)
{
    const wine_get_dos_file_name_function convert =
        (wine_get_dos_file_name_function)(any_function)GetProcAddress(
            GetModuleHandleW(L"kernel32.dll"), "wine_get_dos_file_name");
    const UINT unix_code_page = 65010; /* Wine's CP_UNIXCP */
    char bytes[3 * PATH_CAPACITY];

    if (given[0] != L'/' || !convert ||
        !WideCharToMultiByte(unix_code_page, 0, given, -1, bytes, sizeof(bytes), NULL, NULL))
        return NULL;
    return convert(bytes);
}

bool path_from_user(struct path *path, const WCHAR *given)
{
    WCHAR *converted = from_unix(given);
    DWORD length = GetFullPathNameW(converted ? converted : given, PATH_CAPACITY, path->text, NULL);

    if (converted)
        HeapFree(GetProcessHeap(), 0, converted);
    if (!fits(length))
        return false;
    while (length > wcslen(L"C:\\") && path->text[length - 1] == L'\\')
        path->text[--length] = 0;
    return true;
}

bool path_of_module(struct path *path, HMODULE module)
{
    return fits(GetModuleFileNameW(module, path->text, PATH_CAPACITY));
}

bool path_of_system(struct path *path)
{
    return fits(GetSystemDirectoryW(path->text, PATH_CAPACITY));
}

bool path_append(struct path *path, const WCHAR *name)
{
    size_t length = wcslen(path->text);
    const size_t added = wcslen(name);

    if (!fits(length + 1 + added))
        return false;
    if (length && path->text[length - 1] != L'\\')
        path->text[length++] = L'\\';
    wmemcpy(path->text + length, name, added + 1);
    return true;
}

void path_to_folder(struct path *path)
{
    WCHAR *separator = wcsrchr(path->text, L'\\');

    if (separator)
        *separator = 0;
}

const WCHAR *path_name(const WCHAR *path)
{
    const WCHAR *separator = wcsrchr(path, L'\\');

    return separator ? separator + 1 : path;
}

bool path_exists(const struct path *path)
{
    return GetFileAttributesW(path->text) != INVALID_FILE_ATTRIBUTES;
}

char *utf8_from_wide(char *utf8, size_t size, const WCHAR *wide)
{
    memset(utf8, 0, size);
    WideCharToMultiByte(CP_UTF8, 0, wide, (int)wcslen(wide), utf8, (int)size - 1, NULL, NULL);
    return utf8;
}
