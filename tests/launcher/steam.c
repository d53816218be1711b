/* Stands in for Proton's steam.exe. It starts a program, with a console if that is of the kind, and
 * ends with its exit code once no other program runs in the prefix. */
#include <stdio.h>
#include <windows.h>

#define MAKE_PROCESS_SYSTEM 1000

typedef LONG(WINAPI *setter)(HANDLE, int, HANDLE *, ULONG);

int wmain(int argc, WCHAR **argv);

int wmain(int argc, WCHAR **argv)
{
    const setter set = (setter)(void (*)(void))GetProcAddress(GetModuleHandleA("ntdll"),
                                                              "NtSetInformationProcess");
    WCHAR *line = wcschr(wcsstr(GetCommandLineW(), L"steam.exe"), L' ') + 1;
    STARTUPINFOW startup = {.cb = sizeof(startup)};
    PROCESS_INFORMATION game;
    SHFILEINFOW info;
    WCHAR exe[1024];
    HANDLE idle;
    DWORD code;

    wsprintfW(exe, L"Z:%s", argv[1]);
    if (!HIWORD(SHGetFileInfoW(exe, 0, &info, sizeof(info), SHGFI_EXETYPE)))
        puts("STEAM OPENS A CONSOLE");
    fflush(stdout);
    if (!CreateProcessW(exe, line, NULL, NULL, TRUE, 0, NULL, NULL, &startup, &game) ||
        set(GetCurrentProcess(), MAKE_PROCESS_SYSTEM, &idle, sizeof(idle)))
        return 1;
    WaitForSingleObject(idle, INFINITE);
    GetExitCodeProcess(game.hProcess, &code);
    return (int)code;
}
