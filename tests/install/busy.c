/* The program that commands.py triggers while its GPU has work that never ends. */
#include "harness/rig.h"

TEST(a_triggered_program_recovers, BOTH_APIS " DRIVEN_BY=commands")
{
    struct rig rig = {0};
    HANDLE event;

    rig_create(&rig, RIG_SWAPCHAIN);
    assert_ok(rig_frame(&rig));
    event = rig_listen(&rig);
    if (rig.gpu)
        rig_hang(&rig);
    else
        rig_draw(&rig);
    print_message("WAITING %lu.\n", GetCurrentProcessId());
    assert_int_equal(WaitForSingleObject(event, 6 * PATIENCE_MS), WAIT_OBJECT_0);
    assert_hr(rig_reason(&rig), DXGI_ERROR_DEVICE_HUNG);
    assert_removed(rig_frame(&rig));
    rig_recover(&rig);
    rig_destroy(&rig);
}
