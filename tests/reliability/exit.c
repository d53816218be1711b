/* Ending the process with live devices neither hangs nor signals. */
#include "base/nt.h"
#include "harness/rig.h"

#define EVENT_NAME L"removed-%lu"
#define EXIT_STATUS 42

static struct rig rig;
static HRESULT(WINAPI *remove_device)(IUnknown *device, HRESULT reason);

/* This runs where a DLL's destructors do: after every other thread has been killed. */
static void WINAPI on_shutdown(void *unused)
{
    if (!RtlDllShutdownInProgress())
        return;
    remove_device(rig.device, S_OK);
    if (rig.d11.device4)
        ID3D11Device4_UnregisterDeviceRemoved(rig.d11.device4, rig.d11.cookie);
    CreateDirectoryW(L"detached", NULL);
}

static HANDLE open_event(DWORD process)
{
    WCHAR name[32];

    wsprintfW(name, EVENT_NAME, process);
    return CreateEventW(NULL, TRUE, FALSE, name);
}

static void have_the_watcher_destroy_the_device(void)
{
    rig_hang(&rig);
    assert_ok(force_removal(rig.device, S_OK));
    rig_destroy(&rig);
    rig.gpu->work = WORK_FINISHED;
    while (!rig.gpu->is_destroyed)
        YieldProcessor();
}

TEST(exiting_child, " DRIVEN_BY=exit")
{
    rig_create(&rig, RIG_SWAPCHAIN);
    assert_ok(rig.api->listen(&rig, open_event(GetCurrentProcessId())));
    assert_ok(rig_frame(&rig));
    if (setting_is("STATE", "hung") && rig.gpu)
        rig_hang(&rig);
    if (setting_is("STATE", "losing"))
        rig_lose(&rig);
    if (setting_is("STATE", "destroying") && rig.gpu)
        have_the_watcher_destroy_the_device();
    if (setting_is("STATE", "detaching"))
    {
        remove_device =
            (HRESULT(WINAPI *)(IUnknown *, HRESULT))d3dloss_function("d3dloss_remove_device");
        FlsSetValue(FlsAlloc(on_shutdown), &rig);
    }
    ExitProcess(EXIT_STATUS);
}

TEST(exiting_with_a_device_and_a_listener_neither_hangs_nor_signals,
     BOTH_APIS " STATE=healthy|hung|losing|detaching|destroying")
{
    WCHAR path[MAX_PATH], command[] = L"child exiting_child";
    STARTUPINFOW startup = {.cb = sizeof(startup)};
    PROCESS_INFORMATION child;
    HANDLE event;
    DWORD status;

    rig_need_api();
    GetModuleFileNameW(NULL, path, MAX_PATH);
    assert_true(CreateProcessW(path, command, NULL, NULL, TRUE, CREATE_SUSPENDED, NULL, NULL,
                               &startup, &child));
    event = open_event(child.dwProcessId);
    ResumeThread(child.hThread);
    if (WaitForSingleObject(child.hProcess, 3 * PATIENCE_MS) != WAIT_OBJECT_0)
        TerminateProcess(child.hProcess, 1);
    GetExitCodeProcess(child.hProcess, &status);
    assert_int_equal(status, EXIT_STATUS);
    assert_int_equal(RemoveDirectoryW(L"detached"), setting_is("STATE", "detaching"));
    /* The watcher got to finish. vkd3d-proton 3 keeps its instance for good. */
    if (setting_is("STATE", "destroying") && setting_is("API", "d3d11"))
        assert_int_equal(faults->live_instances, 0);
    /* A loss just before the exit may rightly have been told. */
    if (!setting_is("STATE", "losing") && !setting_is("STATE", "destroying"))
        assert_stays_unset(event);
}
