/* A laptop's GPU, which Linux suspends once no ioctl has come for a while. The test plays that part
 * of the kernel, in a folder that scripts/with-backend has put in the place of sysfs. */
#include "harness/rig.h"

#include <string.h>

#define DEVICE L"\\\\?\\unix\\sys\\bus\\pci\\devices\\0000:04:00.0"
#define POWER DEVICE L"\\power"
/* Longer than the heartbeat's period, as the real ones are. */
#define DELAY_MS 1500
#define LONGEST_GAP_MS (DELAY_MS + 2000)

static void write_attribute(const WCHAR *path, const char *text)
{
    HANDLE file = CreateFileW(path, GENERIC_WRITE, FILE_SHARE_READ, NULL, CREATE_ALWAYS, 0, NULL);
    DWORD written;

    assert_true(WriteFile(file, text, (DWORD)strlen(text), &written, NULL));
    CloseHandle(file);
}

/* Returns whether the GPU was left alone for this long, within the patience. */
static bool wait_for_quiet(DWORD quiet_ms, DWORD patience_ms)
{
    const DWORD start = GetTickCount();
    uint32_t ioctls = faults->kernel.ioctls;

    for (DWORD last = start; GetTickCount() - last < quiet_ms; Sleep(10))
    {
        if (GetTickCount() - start > patience_ms)
            return false;
        if (ioctls != faults->kernel.ioctls)
            last = GetTickCount();
        ioctls = faults->kernel.ioctls;
    }
    return true;
}

TEST(a_listener_lets_the_gpu_fall_asleep_and_stay_so_and_is_told_once_it_wakes, " ONLY_ON=radv")
{
    struct rig rig = {0};
    uint32_t ioctls;
    HANDLE event;

    CreateDirectoryW(DEVICE, NULL);
    CreateDirectoryW(POWER, NULL);
    write_attribute(POWER L"\\control", "auto\n");
    write_attribute(POWER L"\\autosuspend_delay_ms", "1500\n");
    write_attribute(POWER L"\\runtime_status", "active\n");
    rig_create(&rig, 0);
    event = rig_listen(&rig);
    assert_ok(rig_frame(&rig));
    assert_true(wait_for_quiet(DELAY_MS, 2 * LONGEST_GAP_MS));

    write_attribute(POWER L"\\runtime_status", "suspended\n");
    Sleep(QUIET_MS);
    ioctls = faults->kernel.ioctls;
    for (const DWORD start = GetTickCount(); GetTickCount() - start < LONGEST_GAP_MS + 500;
         Sleep(20))
        assert_ok(rig_reason(&rig));
    assert_int_equal(faults->kernel.ioctls, ioctls);

    write_attribute(POWER L"\\runtime_status", "active\n");
    ++faults->kernel.resets;
    assert_set(event);
    DeleteFileW(POWER L"\\control");
}
