/* What holds for every device. */
#include "harness/rig.h"

#include <d3dloss.h>

TEST(an_idle_program_is_told_once_and_can_start_again, BOTH_APIS EVERY_DRIVER)
{
    struct rig rig = {0};
    HANDLE event;

    rig_create(&rig, RIG_SWAPCHAIN);
    event = rig_listen(&rig);
    assert_ok(rig_frame(&rig));
    assert_stays_unset(event);
    assert_ok(rig_reason(&rig));

    rig_lose(&rig);
    assert_set(event);
    assert_hr(rig_reason(&rig), DXGI_ERROR_DEVICE_RESET);
    assert_removed(rig_frame(&rig));
    rig_recover(&rig);
    assert_stays_unset(event);
}
