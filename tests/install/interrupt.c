/* Linked into a second d3dloss.exe, this kills it just before its Nth change to a file or the
 * registry, where N is TEST_STOP_AT. It does so by defining those functions' import slots. */
#include <stdlib.h>
#include <windows.h>

#define EXIT_INTERRUPTED 99

typedef void (*any_function)(void);

static any_function step(const char *dll, const char *name)
{
    static unsigned long count;
    const char *limit = getenv("TEST_STOP_AT");

    if (limit && ++count == strtoul(limit, NULL, 10))
        TerminateProcess(GetCurrentProcess(), EXIT_INTERRUPTED);
    return (any_function)GetProcAddress(LoadLibraryA(dll), name);
}

#define COUNT(dll, type, name, parameters, arguments)           \
    static type WINAPI counted_##name parameters                \
    {                                                           \
        return ((__typeof__(name) *)step(dll, #name))arguments; \
    }                                                           \
    __typeof__(name) *const slot_##name __asm__("__imp_" #name) = counted_##name;

COUNT("kernel32", BOOL, CreateHardLinkW, (LPCWSTR to, LPCWSTR from, SECURITY_ATTRIBUTES *security),
      (to, from, security))
COUNT("kernel32", BOOL, DeleteFileW, (LPCWSTR path), (path))
COUNT("kernel32", BOOL, FlushFileBuffers, (HANDLE file), (file))
COUNT("kernel32", BOOL, MoveFileExW, (LPCWSTR from, LPCWSTR to, DWORD flags), (from, to, flags))
COUNT("kernel32", BOOL, RemoveDirectoryW, (LPCWSTR path), (path))
COUNT("advapi32", LSTATUS, RegDeleteKeyW, (HKEY root, LPCWSTR key), (root, key))
COUNT("advapi32", LSTATUS, RegDeleteTreeW, (HKEY root, LPCWSTR key), (root, key))
COUNT("advapi32", LSTATUS, RegDeleteKeyValueW, (HKEY root, LPCWSTR key, LPCWSTR name),
      (root, key, name))
COUNT("advapi32", LSTATUS, RegSetKeyValueW,
      (HKEY root, LPCWSTR key, LPCWSTR name, DWORD type, LPCVOID data, DWORD size),
      (root, key, name, type, data, size))
