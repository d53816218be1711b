#include "vulkan/detect/power.h"

#include <stdlib.h>
#include <string.h>
#include <windows.h>

/* amdgpu's and nouveau's, for a driver that keeps its delay to itself. */
#define USUAL_DELAY_MS 5000
/* Linux rounds the delay up to a whole second, and a driver needs a moment to become idle. */
#define MARGIN_MS 2000
#define LONGEST_DELAY_MS 3600000

struct attribute
{
    char text[32]; /* its first line; empty if it cannot be read */
};

static struct attribute read_attribute(const struct adapter *adapter, const WCHAR *name)
{
    struct attribute attribute = {0};
    WCHAR path[128];
    HANDLE file;
    DWORD size;

    if (!stay_pci_address(&adapter->stay)[0])
        return attribute;
    wsprintfW(path, L"\\\\?\\unix\\sys\\bus\\pci\\devices\\%hs\\power\\%ls",
              stay_pci_address(&adapter->stay), name);
    file = CreateFileW(path, GENERIC_READ, FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE,
                       NULL, OPEN_EXISTING, 0, NULL);
    if (file == INVALID_HANDLE_VALUE)
        return attribute;
    ReadFile(file, attribute.text, sizeof(attribute.text) - 1, &size, NULL);
    CloseHandle(file);
    attribute.text[strcspn(attribute.text, "\n")] = 0;
    return attribute;
}

uint32_t power_nap_ms(const struct adapter *adapter)
{
    const struct attribute control = read_attribute(adapter, L"control");
    struct attribute status, delay;
    long ms;

    if (strcmp(control.text, "auto") != 0)
        return 0;
    status = read_attribute(adapter, L"runtime_status");
    delay = read_attribute(adapter, L"autosuspend_delay_ms");
    ms = delay.text[0] ? strtol(delay.text, NULL, 10) : USUAL_DELAY_MS;
    if (!strcmp(status.text, "unsupported") || ms < 0 || ms > LONGEST_DELAY_MS)
        return 0;
    return (uint32_t)ms + MARGIN_MS;
}

bool power_is_asleep(const struct adapter *adapter)
{
    const struct attribute status = read_attribute(adapter, L"runtime_status");

    return !strcmp(status.text, "suspended") || !strcmp(status.text, "suspending");
}
