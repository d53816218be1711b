/* A frame of many draws, each with new constants. It is for a driver that executes nothing, where
 * no rasteriser hides what the calls cost. */
#include "bench/clock.h"
#include "harness/scene.h"

static struct rig rig;
static struct scene scene;

static void frame(void)
{
    assert_ok(scene_frame(&scene, SCENE_MOST_DRAWS));
}

/* The worst case: its work never ends, so its objects stay shielded. On the bare backend it is only
 * kept. */
static void keep_a_removed_device(void)
{
    static struct rig old = {.api = &rig_d3d11};

    rig_create(&old, 0);
    assert_ok(rig_frame(&old));
    if (!GetModuleHandleW(L"d3dloss.dll"))
        return;
    faults->kernel.timeout_ms = 600000;
    ++faults->kernel.hangs;
    rig_draw(&old);
    assert_soon(faults->kernel.hung);
    assert_ok(force_removal(old.device, S_OK));
}

TEST(draws, "")
{
    /* DRED lets go of a list's record once the GPU has written its last count. */
    faults->kernel.runs_packets = getenv("D3DLOSS_DRED") != NULL;
    if (getenv("BESIDE_REMOVED"))
        keep_a_removed_device();
    rig_create(&rig, RIG_SWAPCHAIN);
    rig.api->listen(&rig, create_event());
    scene_create(&scene, &rig);
    measure("draws", frame, 2, 101);
    assert_int_equal(scene.failed_calls, 0);
}
