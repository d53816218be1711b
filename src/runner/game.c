#include "runner/game.h"

#include "base/nt.h"

#include <stdatomic.h>

#define MAX_FOLLOWED 256
/* Wine's ProcessWineMakeProcessSystem. */
#define MAKE_PROCESS_SYSTEM 1000

static HANDLE job, port, first;
static atomic_bool is_whole_prefix;

/* The main thread's own. An exit code can be read only through a handle from before the exit. */
static struct
{
    DWORD pid;
    HANDLE handle;
} followed[MAX_FOLLOWED];

static void for_each_in_prefix(process_visitor visit, void *context)
{
    HANDLE snapshot = CreateToolhelp32Snapshot(TH32CS_SNAPPROCESS, 0);
    PROCESSENTRY32W process = {.dwSize = sizeof(process)};

    if (snapshot == INVALID_HANDLE_VALUE)
        return;
    for (BOOL more = Process32FirstW(snapshot, &process); more;
         more = Process32NextW(snapshot, &process))
    {
        if (process.th32ProcessID != GetCurrentProcessId())
            visit(&process, context);
    }
    CloseHandle(snapshot);
}

static bool is_member(DWORD pid)
{
    HANDLE process = OpenProcess(PROCESS_QUERY_INFORMATION, FALSE, pid);
    BOOL is_in_job = FALSE;

    if (!process)
        return false;
    IsProcessInJob(process, job, &is_in_job);
    CloseHandle(process);
    return is_in_job;
}

/* Zero if it is unknown. */
static LONGLONG birth_of(DWORD pid)
{
    HANDLE process = OpenProcess(PROCESS_QUERY_INFORMATION, FALSE, pid);
    FILETIME birth = {0}, unused;

    if (!process)
        return 0;
    GetProcessTimes(process, &birth, &unused, &unused, &unused);
    CloseHandle(process);
    return (LONGLONG)birth.dwHighDateTime << 32 | birth.dwLowDateTime;
}

/* An orphan keeps its parent's id, which Wine gives out again. */
static bool is_younger_than_parent(const PROCESSENTRY32W *process)
{
    const LONGLONG parents = birth_of(process->th32ParentProcessID);

    return birth_of(process->th32ProcessID) >= (parents ? parents : birth_of(GetProcessId(first)));
}

/* A launcher may start the game outside its job, and forbidding that would make the start fail.
 * "ended" points to the id of a member that has just ended, or is null. */
static void adopt_if_child(const PROCESSENTRY32W *process, void *ended)
{
    const DWORD parent = process->th32ParentProcessID;
    HANDLE child;

    if (!(ended ? parent == *(const DWORD *)ended : is_member(parent)) ||
        !is_younger_than_parent(process) ||
        !(child = OpenProcess(PROCESS_ALL_ACCESS, FALSE, process->th32ProcessID)))
        return;
    if (!is_member(process->th32ProcessID))
        AssignProcessToJobObject(job, child);
    CloseHandle(child);
}

static bool create_job(void)
{
    JOBOBJECT_EXTENDED_LIMIT_INFORMATION limits = {.BasicLimitInformation.LimitFlags =
                                                       JOB_OBJECT_LIMIT_BREAKAWAY_OK |
                                                       JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE};
    JOBOBJECT_ASSOCIATE_COMPLETION_PORT association = {0};

    /* Wine's desktop serves the whole prefix, so it must not begin as a child of the game's. */
    GetDesktopWindow();
    association.CompletionPort = port = CreateIoCompletionPort(INVALID_HANDLE_VALUE, NULL, 0, 1);
    return port && (job = CreateJobObjectW(NULL, NULL)) &&
           SetInformationJobObject(job, JobObjectExtendedLimitInformation, &limits,
                                   sizeof(limits)) &&
           SetInformationJobObject(job, JobObjectAssociateCompletionPortInformation, &association,
                                   sizeof(association));
}

/* Wine turns SIGINT into this event. The game is on no console of ours, so it would not get it. */
static BOOL WINAPI pass_interrupt(DWORD event)
{
    const FARPROC routine = GetProcAddress(GetModuleHandleW(L"kernelbase.dll"), "CtrlRoutine");
    BOOL is_ours_wow64, is_games_wow64;
    HANDLE thread = NULL;

    if (routine && IsWow64Process(GetCurrentProcess(), &is_ours_wow64) &&
        IsWow64Process(first, &is_games_wow64) && is_ours_wow64 == is_games_wow64 &&
        WaitForSingleObject(first, 0) == WAIT_TIMEOUT)
        thread = CreateRemoteThread(first, NULL, 0, (LPTHREAD_START_ROUTINE)(any_function)routine,
                                    (void *)(uintptr_t)event, 0, NULL);
    if (thread)
        CloseHandle(thread);
    else
        TerminateJobObject(job, CONTROL_C_EXIT);
    return TRUE;
}

bool game_start(const WCHAR *exe, WCHAR *command_line, HANDLE output)
{
    STARTUPINFOW startup = {.cb = sizeof(startup)};
    PROCESS_INFORMATION process;

    GetStartupInfoW(&startup);
    startup.lpTitle = NULL;
    startup.dwFlags |= STARTF_USESTDHANDLES;
    startup.hStdInput = GetStdHandle(STD_INPUT_HANDLE);
    startup.hStdOutput = output;
    startup.hStdError = GetStdHandle(STD_ERROR_HANDLE);
    if (!job && !create_job())
        return false;
    if (!CreateProcessW(exe, command_line, NULL, NULL, TRUE, CREATE_SUSPENDED | CREATE_NO_WINDOW,
                        NULL, NULL, &startup, &process))
        return false;
    first = process.hProcess;
    AssignProcessToJobObject(job, first);
    SetConsoleCtrlHandler(pass_interrupt, TRUE);
    ResumeThread(process.hThread);
    CloseHandle(process.hThread);
    return true;
}

static size_t find_followed(DWORD pid)
{
    size_t i = 0;

    while (i < MAX_FOLLOWED && followed[i].pid != pid)
        ++i;
    return i;
}

static void follow(DWORD pid)
{
    const size_t i = find_followed(0);

    if (i < MAX_FOLLOWED &&
        (followed[i].handle = OpenProcess(PROCESS_QUERY_INFORMATION | SYNCHRONIZE, FALSE, pid)))
        followed[i].pid = pid;
}

static void note_exit(DWORD pid, exit_listener on_exit)
{
    const size_t i = find_followed(pid);
    DWORD code = 0;

    for_each_in_prefix(adopt_if_child, &pid);
    if (i == MAX_FOLLOWED)
        return;
    GetExitCodeProcess(followed[i].handle, &code);
    on_exit(pid, code);
    CloseHandle(followed[i].handle);
    followed[i].pid = 0;
}

static bool is_job_empty(void)
{
    JOBOBJECT_BASIC_ACCOUNTING_INFORMATION counts = {0};

    QueryInformationJobObject(job, JobObjectBasicAccountingInformation, &counts, sizeof(counts),
                              NULL);
    return !counts.ActiveProcesses;
}

DWORD game_wait(exit_listener on_exit)
{
    DWORD message, code = 1;
    OVERLAPPED *pid;
    ULONG_PTR key;

    while (GetQueuedCompletionStatus(port, &message, &key, &pid, INFINITE))
    {
        if (message == JOB_OBJECT_MSG_NEW_PROCESS)
            follow((DWORD)(uintptr_t)pid);
        else if (message != JOB_OBJECT_MSG_ACTIVE_PROCESS_ZERO)
            note_exit((DWORD)(uintptr_t)pid, on_exit);
        else if (is_job_empty())
            break;
    }
    WaitForSingleObject(first, INFINITE);
    GetExitCodeProcess(first, &code);
    return code;
}

void game_wait_for_prefix(void)
{
    typedef LONG(WINAPI * setter)(HANDLE process, int class, HANDLE *event, ULONG size);
    const setter set = (setter)nt_function("NtSetInformationProcess");
    HANDLE idle;

    is_whole_prefix = true;
    if (game_has_neighbours() &&
        !set(GetCurrentProcess(), MAKE_PROCESS_SYSTEM, &idle, sizeof(idle)))
        WaitForSingleObject(idle, INFINITE);
}

struct visit
{
    process_visitor visit;
    void *context;
};

static void visit_if_member(const PROCESSENTRY32W *process, void *context)
{
    const struct visit *visit = context;

    if (is_whole_prefix || is_member(process->th32ProcessID))
        visit->visit(process, visit->context);
}

void game_for_each_process(process_visitor visit, void *context)
{
    if (!job)
        return;
    for_each_in_prefix(adopt_if_child, NULL);
    for_each_in_prefix(visit_if_member, &(struct visit){visit, context});
}

static void note_neighbour(const PROCESSENTRY32W *process, void *found)
{
    HANDLE handle = OpenProcess(PROCESS_QUERY_LIMITED_INFORMATION, FALSE, process->th32ProcessID);
    DWORD length = PATH_CAPACITY;
    struct path exe, windows;

    if (!handle)
        return;
    /* Proton's steam.exe and Wine's own programs lie in the Windows folder. */
    if (QueryFullProcessImageNameW(handle, 0, exe.text, &length) &&
        GetWindowsDirectoryW(windows.text, PATH_CAPACITY) &&
        _wcsnicmp(exe.text, windows.text, wcslen(windows.text)) != 0 &&
        !is_member(process->th32ProcessID))
        *(bool *)found = true;
    CloseHandle(handle);
}

bool game_has_neighbours(void)
{
    bool found = false;

    for_each_in_prefix(note_neighbour, &found);
    return found;
}

void game_kill(void)
{
    for_each_in_prefix(adopt_if_child, NULL);
    TerminateJobObject(job, 1);
}
