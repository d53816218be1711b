#include "cli/doctor/trial.h"

#include "cli/common/file.h"
#include "cli/common/output.h"

/* A first start may have to build shader caches. */
#define PATIENCE_MS 60000

static bool run_child(const struct path *exe, const struct path *folder, const WCHAR *id)
{
    STARTUPINFOW startup = {.cb = sizeof(startup)};
    PROCESS_INFORMATION child;
    WCHAR command[64];

    wsprintfW(command, L"d3dloss %s %s", TRIAL_COMMAND, id);
    if (!CreateProcessW(exe->text, command, NULL, NULL, FALSE, 0, NULL, folder->text, &startup,
                        &child))
    {
        if (GetLastError() == ERROR_BAD_EXE_FORMAT)
            return fail("This Wine cannot run programs of the game's architecture.");
        return fail_to("start", exe->text, GetLastError());
    }
    if (WaitForSingleObject(child.hProcess, PATIENCE_MS) != WAIT_OBJECT_0)
    {
        TerminateProcess(child.hProcess, 1);
        WaitForSingleObject(child.hProcess, PATIENCE_MS);
    }
    CloseHandle(child.hThread);
    CloseHandle(child.hProcess);
    return true;
}

/* Backends leave logs and caches in the current folder. */
static void remove_folder(const struct path *folder)
{
    const struct path pattern = file_in(folder, L"*", L"");
    WIN32_FIND_DATAW found;
    HANDLE search = FindFirstFileW(pattern.text, &found);

    if (search != INVALID_HANDLE_VALUE)
    {
        do
        {
            const struct path file = file_in(folder, found.cFileName, L"");

            if (!(found.dwFileAttributes & FILE_ATTRIBUTE_DIRECTORY))
                DeleteFileW(file.text);
        } while (FindNextFileW(search, &found));
        FindClose(search);
    }
    RemoveDirectoryW(folder->text);
}

static bool find_program(uint16_t machine, struct path *program)
{
    if (machine == OWN_MACHINE)
        return path_of_module(program, NULL) || fail_to("find", L"d3dloss.exe", GetLastError());
    if (!dlls_find_folder(machine, program))
        return false;
    *program = file_in(program, L"d3dloss.exe", L"");
    return true;
}

static bool run_copy(const struct target *target, const WCHAR *id)
{
    struct path program, folder, copy;
    const DWORD length = GetTempPathW(MAX_PATH, folder.text);
    bool has_run;

    if (!length || length >= MAX_PATH)
        return fail("There is no folder for temporary files.");
    if (!find_program(target->places[0].machine, &program))
        return false;
    folder = file_in(&folder, L"d3dloss-trial-", id);
    copy = file_in(&folder, target->game ? target->game : L"d3dloss-trial.exe", L"");
    if (!CreateDirectoryW(folder.text, NULL) && GetLastError() != ERROR_ALREADY_EXISTS)
        return fail_to("create", folder.text, GetLastError());
    has_run = file_copy(&program, &copy) && run_child(&copy, &folder, id);
    remove_folder(&folder);
    return has_run;
}

bool trial_run(const struct target *target, enum our_dll api, struct trial *trial)
{
    struct trial *shared;
    WCHAR id[32], name[64];
    HANDLE section;
    bool has_run;

    wsprintfW(id, L"%lu-%u", GetCurrentProcessId(), api);
    wsprintfW(name, TRIAL_BLOCK_NAME, id);
    section =
        CreateFileMappingW(INVALID_HANDLE_VALUE, NULL, PAGE_READWRITE, 0, sizeof(*shared), name);
    if (!section)
        return fail_to("create", name, GetLastError());
    if (!(shared = MapViewOfFile(section, FILE_MAP_WRITE, 0, 0, 0)))
    {
        fail_to("map", name, GetLastError());
        CloseHandle(section);
        return false;
    }
    *shared = (struct trial){.api = api, .is_linked = target->is_linked};
    if (target->game)
        shared->folder = target->places[0].folder;
    has_run = run_copy(target, id);
    *trial = *shared;
    UnmapViewOfFile(shared);
    CloseHandle(section);
    return has_run;
}
