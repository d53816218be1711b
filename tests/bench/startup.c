/* From before the DLLs are loaded to the first device. */
#include "bench/clock.h"

#include <psapi.h>

TEST(startup, "")
{
    const double start = now_ns();
    const PFN_D3D11_CREATE_DEVICE create = (PFN_D3D11_CREATE_DEVICE)(any_function)GetProcAddress(
        LoadLibraryW(L"d3d11.dll"), "D3D11CreateDevice");
    PROCESS_MEMORY_COUNTERS memory;
    ID3D11Device *device;

    assert_ok(create(NULL, D3D_DRIVER_TYPE_HARDWARE, NULL, 0, NULL, 0, D3D11_SDK_VERSION, &device,
                     NULL, NULL));
    print_sample("startup", now_ns() - start);
    Sleep(100);
    assert_true(GetProcessMemoryInfo(GetCurrentProcess(), &memory, sizeof(memory)));
    print_sample("memory", (double)memory.WorkingSetSize);
    RELEASE(device);
}
