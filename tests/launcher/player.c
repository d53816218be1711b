/* A game that knows nothing of d3dloss, and imports no Direct3D. PLAYER_LOADS says how it loads
 * that. It draws until the file "stop" is in its current folder, and meets a removal as PLAYER_DOES
 * says. Without that variable it ends after one frame, with the exit code 42. */
#include <initguid.h>

#include <d3d11.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

static ID3D11Device *device;
static IDXGISwapChain *swapchain;

static bool is(const char *variable, const char *value)
{
    const char *found = getenv(variable);

    return found && !strcmp(found, value);
}

static HMODULE load(void)
{
    if (is("PLAYER_LOADS", "path"))
        return LoadLibraryA("C:\\windows\\system32\\d3d11.dll");
    if (is("PLAYER_LOADS", "indirectly"))
        return LoadLibraryA("d3d10core.dll") ? GetModuleHandleA("d3d11.dll") : NULL;
    return LoadLibraryExA("d3d11.dll", NULL,
                          is("PLAYER_LOADS", "system32") ? LOAD_LIBRARY_SEARCH_SYSTEM32 : 0);
}

static void create(HMODULE d3d11, HWND window)
{
    const PFN_D3D11_CREATE_DEVICE_AND_SWAP_CHAIN function =
        (PFN_D3D11_CREATE_DEVICE_AND_SWAP_CHAIN)(void (*)(void))GetProcAddress(
            d3d11, "D3D11CreateDeviceAndSwapChain");
    const DXGI_SWAP_CHAIN_DESC desc = {
        .BufferDesc.Format = DXGI_FORMAT_R8G8B8A8_UNORM,
        .SampleDesc.Count = 1,
        .BufferUsage = DXGI_USAGE_RENDER_TARGET_OUTPUT,
        .BufferCount = 1,
        .OutputWindow = window,
        .Windowed = TRUE,
    };

    if (!function || FAILED(function(NULL, D3D_DRIVER_TYPE_HARDWARE, NULL, 0, NULL, 0,
                                     D3D11_SDK_VERSION, &desc, &swapchain, &device, NULL, NULL)))
        exit(1);
    IDXGISwapChain_Present(swapchain, 0, 0);
    printf("DREW %s d3dloss on %s\n", GetModuleHandleA("d3dloss.dll") ? "with" : "without",
           GetModuleHandleA("wined3d.dll") ? "wined3d" : "DXVK");
}

/* Wine 8 can crash when it ends a process that has a thread in the driver. */
static void await_gpu(void)
{
    const D3D11_QUERY_DESC desc = {.Query = D3D11_QUERY_EVENT};
    ID3D11DeviceContext *context;
    ID3D11Query *query;

    if (FAILED(ID3D11Device_CreateQuery(device, &desc, &query)))
        return;
    ID3D11Device_GetImmediateContext(device, &context);
    ID3D11DeviceContext_End(context, (ID3D11Asynchronous *)query);
    while (ID3D11DeviceContext_GetData(context, (ID3D11Asynchronous *)query, NULL, 0, 0) == S_FALSE)
        Sleep(1);
    Sleep(50);
}

static void await_file(const char *name)
{
    while (GetFileAttributesA(name) == INVALID_FILE_ATTRIBUTES)
        Sleep(10);
}

static void meet_removal(HMODULE d3d11, HWND window)
{
    STARTUPINFOW startup = {.cb = sizeof(startup)};
    PROCESS_INFORMATION process;

    printf("REMOVED 0x%08lx\n", (unsigned long)ID3D11Device_GetDeviceRemovedReason(device));
    if (is("PLAYER_DOES", "freeze"))
        await_file("stop");
    if (is("PLAYER_DOES", "restart"))
        CreateProcessW(NULL, GetCommandLineW(), NULL, NULL, TRUE, 0, NULL, NULL, &startup,
                       &process);
    if (is("PLAYER_DOES", "exit") || is("PLAYER_DOES", "restart") || is("PLAYER_DOES", "freeze"))
        TerminateProcess(GetCurrentProcess(), 5);
    if (!is("PLAYER_DOES", "crash"))
    {
        IDXGISwapChain_Release(swapchain);
        if (!is("PLAYER_DOES", "leak"))
            ID3D11Device_Release(device);
        create(d3d11, window);
    }
    if (is("PLAYER_DOES", "crash") || is("PLAYER_DOES", "crash-later"))
        RaiseException(EXCEPTION_ACCESS_VIOLATION, 0, 0, NULL);
}

static BOOL WINAPI on_interrupt(DWORD event)
{
    printf("INTERRUPTED\n");
    return TerminateProcess(GetCurrentProcess(), 9);
}

int wmain(int argc, WCHAR **argv);

int wmain(int argc, WCHAR **argv)
{
    HWND window = CreateWindowA("static", "", WS_POPUP, 0, 0, 64, 64, NULL, NULL, NULL, NULL);
    char text[4096];
    HMODULE d3d11;

    setvbuf(stdout, NULL, _IONBF, 0);
    SetConsoleCtrlHandler(on_interrupt, TRUE);
    for (int i = 0; i < argc; ++i)
    {
        WideCharToMultiByte(CP_UTF8, 0, argv[i], -1, text, sizeof(text), NULL, NULL);
        printf("ARGUMENT <%s>\n", text);
    }
    if (GetConsoleWindow())
        printf("HAS A CONSOLE\n");
    if (getenv("PLAYER_READS") && fgets(text, sizeof(text), stdin))
        printf("READ %s", text);
    if (getenv("PLAYER_IS_SLOW"))
        Sleep(1500);
    d3d11 = load();
    printf("LOADED\n");
    if (getenv("PLAYER_AWAITS"))
        await_file(getenv("PLAYER_AWAITS"));
    create(d3d11, window);
    while (getenv("PLAYER_DOES") && GetFileAttributesA("stop") == INVALID_FILE_ATTRIBUTES)
    {
        if (FAILED(IDXGISwapChain_Present(swapchain, 0, 0)) && !is("PLAYER_DOES", "ignore"))
            meet_removal(d3d11, window);
        Sleep(30);
    }
    await_gpu();
    return TerminateProcess(GetCurrentProcess(), 42);
}
