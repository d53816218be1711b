/* The orders of events that a race comes upon only by chance, one by one. */
#include "case.h"
#include "fakes.h"

static struct device *device;
static struct fake_device *fake;
static struct event event;
static struct handle handle = {&event};
static uint32_t cookie;

static void set_up(void)
{
    device = create_device();
    fake = fake_device_create(device);
    assert_int_equal(fake_device_register(fake, &handle, &cookie), STATUS_DONE);
}

static void tear_down(void)
{
    fake_device_release(fake);
    device_unref(device);
    wait_for_watcher_to_rest();
    assert_int_equal(event.handles, 0);
}

CASE(a_loss_during_a_release_that_is_not_the_last_is_announced_after_it)
{
    set_up();
    device_hold(device);
    assert_true(remove_device(device));
    assert_int_equal(event.signals, 0);
    device_unhold(device);
    assert_int_equal(event.signals, 1);
    tear_down();
}

static void lose(struct fake_device *dying)
{
    assert_true(remove_device(dying->device));
}

CASE(a_loss_during_the_last_release_is_announced_to_the_other_clients_only)
{
    struct event other_event = {0};
    struct fake_device *other;

    set_up();
    other = fake_device_create(device);
    assert_int_equal(fake_device_register(other, &(struct handle){&other_event}, &cookie),
                     STATUS_DONE);
    other->on_teardown = lose;
    fake_device_release(other);
    assert_int_equal(other_event.signals, 0);
    assert_int_equal(event.signals, 1);
    tear_down();
}

CASE(a_handle_registers_again_only_once_it_names_another_event)
{
    struct event successor = {0};

    set_up();
    assert_int_equal(fake_device_register(fake, &handle, &cookie), STATUS_REFUSED);
    handle.event = NULL;
    assert_int_equal(fake_device_register(fake, &handle, &cookie), STATUS_REFUSED);
    handle.event = &successor;
    assert_int_equal(fake_device_register(fake, &handle, &cookie), STATUS_DONE);
    assert_true(remove_device(device));
    assert_int_equal(event.signals, 1);
    assert_int_equal(successor.signals, 1);
    tear_down();
}

CASE(a_fence_that_a_queued_signal_rewinds_is_completed_again)
{
    struct wait before = {0}, behind = {0};
    struct fence_object *fence;

    set_up();
    fence = fake_fence_create(fake);
    fake_fence_wait(fence, &before, UINT64_MAX);
    assert_true(remove_device(device));
    event_wait(&before.event);

    fake_fence_land(fence, 1);
    fake_fence_wait_unseen(fence, &behind, 2);
    event_wait(&behind.event);
    assert_int_equal(fake_fence_release(fence), 0);
    assert_int_equal(before.event.signals, 1);
    tear_down();
}

CASE(an_unfinished_wait_counts_as_a_listener)
{
    struct fence_object *fence;
    struct wait wait = {0};

    set_up();
    fake_device_unregister(fake, cookie);
    fence = fake_fence_create(fake);
    assert_false(device_has_listener(device));
    fake_fence_wait(fence, &wait, 2);
    fake_fence_land(fence, 1);
    assert_true(device_has_listener(device));
    fake_fence_land(fence, 2);
    assert_false(device_has_listener(device));
    assert_int_equal(fake_fence_release(fence), 0);
    tear_down();
}

CASE(a_removal_while_the_process_exits_signals_nothing)
{
    struct fence_object *fence;
    struct wait wait = {0};

    set_up();
    fence = fake_fence_create(fake);
    fake_fence_wait(fence, &wait, UINT64_MAX);
    the_system.is_exiting = true;
    assert_true(remove_device(device));
    assert_int_equal(fake_fence_release(fence), 0);
    tear_down();
    assert_int_equal(event.signals + wait.event.signals, 0);
}
