/* Each of our allocations fails in turn. The test takes over d3dloss.dll's imports to do that. */
#include "harness/rig.h"
#include "loader/patch.h"

#include <string.h>

static atomic_uint countdown, live;

static void *__cdecl failing_calloc(size_t count, size_t size)
{
    if (countdown && !--countdown)
        return NULL;
    ++live;
    return calloc(count, size);
}

static void __cdecl counting_free(void *block)
{
    live -= block != NULL;
    free(block);
}

static any_function choose(const char *name, HMODULE unused)
{
    if (!strcmp(name, "calloc"))
        return (any_function)failing_calloc;
    return strcmp(name, "free") ? NULL : (any_function)counting_free;
}

static HRESULT use_everything(struct rig *rig, HANDLE event)
{
    DWORD cookie;
    HRESULT hr;

    /* A backend has its own codes for a vkCreateDevice that ran out of memory. */
    if (FAILED(hr = rig_try_create(rig, RIG_SWAPCHAIN)))
        return rig->d11.device || rig->d12.device ? hr : E_OUTOFMEMORY;
    if (FAILED(hr = rig->api->listen(rig, event)) ||
        FAILED(hr = IDXGIFactory2_RegisterOcclusionStatusWindow(rig->factory, rig->window, WM_APP,
                                                                &cookie)))
        return hr;
    assert_ok(rig_frame(rig));
    assert_ok(force_removal(rig->device, S_OK));
    assert_set(event);
    assert_removed(rig_frame(rig));
    return S_OK;
}

/* Returns whether there was such an allocation. */
static bool fail_allocation(struct rig *rig, unsigned int number)
{
    HANDLE event = create_event();
    HRESULT hr;

    print_message("failing allocation %u\n", number);
    countdown = number;
    if (FAILED(hr = use_everything(rig, event)))
    {
        assert_hr(hr, E_OUTOFMEMORY);
        assert_int_equal(countdown, 0);
    }
    rig_destroy(rig);
    CloseHandle(event);
    return !atomic_exchange(&countdown, 0);
}

static void fail_each_allocation(void)
{
    /* Vtables and directory slots are kept for good, by design. */
    const unsigned int kept_for_good = getenv("D3DLOSS_DRED") ? 64 : 48;
    unsigned int failures = 0, before;
    struct rig rig = {0};

    assert_true(patch_imports(GetModuleHandleW(L"d3dloss.dll"), choose, NULL));
    /* What is allocated only once drops out of later rounds, and what follows it moves up. So the
     * count starts over whenever that has happened. */
    for (unsigned int number = 1, kept = 0; fail_allocation(&rig, number); ++number)
    {
        ++failures;
        /* The watcher frees a device's records, some time after its last Release. */
        assert_soon(live <= kept_for_good);
        if (live > kept)
            Sleep(100);
        if (live > kept)
            number -= MIN(number, live - kept);
        kept = live;
    }
    assert_true(failures > 10);

    Sleep(QUIET_MS);
    before = live;
    assert_false(fail_allocation(&rig, 0xffffffff));
    assert_soon(live == before);
}

TEST(a_failed_allocation_is_an_error_code_and_loses_nothing, BOTH_APIS " TIMEOUT=120")
{
    fail_each_allocation();
}

/* Its frames are right whichever allocation fails, as use_everything asserts. */
TEST(without_memory_dred_drops_its_breadcrumbs_and_the_program_goes_on,
     D3D12 " D3DLOSS_DRED=1 TIMEOUT=240")
{
    fail_each_allocation();
}
