/* Running out of memory, or of threads. */
#include "base/directory.h"
#include "case.h"
#include "fakes.h"

/* Enough for every map to grow twice. */
#define ITEMS 70

struct item
{
    struct event event;
    struct handle handle;
    bool is_registered;
    struct fence_object *fence;
    struct wait wait;
};

/* Returns the number of calls that failed. */
static unsigned int fill(struct fake_device *fake, struct item *items)
{
    unsigned int failures = 0;

    for (struct item *item = items; item < items + ITEMS; ++item)
    {
        uint32_t cookie = 0;
        enum status status;

        item->handle.event = &item->event;
        status = fake_device_register(fake, &item->handle, &cookie);
        item->is_registered = cookie;
        assert_int_equal(status, item->is_registered ? STATUS_DONE : STATUS_OUT_OF_MEMORY);
        if ((item->fence = fake_fence_create(fake)))
            fake_fence_wait(item->fence, &item->wait, UINT64_MAX);
        failures += !item->is_registered;
        failures += !item->fence;
    }
    return failures;
}

/* A device's whole life. Returns the number of calls that failed. */
static unsigned int live_and_lose(void)
{
    struct device *device = create_device();
    struct item items[ITEMS] = {0};
    struct fake_device *fake;
    unsigned int failures;

    if (!device)
        return 1;
    fake = fake_device_create(device);
    failures = fill(fake, items);
    assert_true(remove_device(device));
    for (struct item *item = items; item < items + ITEMS; ++item)
    {
        assert_int_equal(item->event.signals, item->is_registered);
        assert_int_equal(item->event.handles, 0);
        if (!item->fence)
            continue;
        event_wait(&item->wait.event);
        assert_true(fake_fence_read(item->fence) == UINT64_MAX);
        assert_int_equal(fake_fence_release(item->fence), 0);
        assert_int_equal(item->wait.event.signals, 1);
    }
    assert_int_equal(device->fence_count, 0);
    fake_device_release(fake);
    device_unref(device);
    wait_for_watcher_to_rest();
    return failures;
}

CASE(each_allocation_that_fails_gives_an_error_or_is_done_without_and_nothing_is_lost)
{
    unsigned int nth = 0, errors = 0;

    do
    {
        unsigned int failures;

        the_system.calloc_countdown = ++nth;
        failures = live_and_lose();
        assert_in_range(failures, 0, 1);
        errors += failures;
    } while (!the_system.calloc_countdown);

    /* The device, each registration and each fence. The others were the tables of maps. */
    assert_int_equal(errors, 1 + 2 * ITEMS);
    assert_true(nth - 1 > errors);
}

CASE(a_removal_needs_no_memory)
{
    struct device *device = create_device();
    struct fake_device *fake = fake_device_create(device);
    struct item items[ITEMS] = {0};

    assert_int_equal(fill(fake, items), 0);
    the_system.has_log_folder = true;
    the_system.calloc_countdown = 1;
    assert_true(remove_device(device));
    for (struct item *item = items; item < items + ITEMS; ++item)
    {
        assert_int_equal(item->event.signals, 1);
        event_wait(&item->wait.event);
        fake_fence_release(item->fence);
    }
    fake_device_release(fake);
    device_unref(device);
    wait_for_watcher_to_rest();
    assert_int_equal(the_system.calloc_countdown, 1);
}

CASE(a_device_is_refused_without_a_watcher_and_the_next_one_works)
{
    the_system.refuses_threads = true;
    assert_null(create_device());
    the_system.refuses_threads = false;
    assert_int_equal(live_and_lose(), 0);
}

CASE(a_directory_without_memory_refuses_a_key_but_reuses_a_free_slot)
{
    static struct directory directory;
    static int keys[2], records[2];

    assert_true(directory_add(&directory, &keys[0], &records[0]));
    the_system.calloc_countdown = 1;
    assert_false(directory_add(&directory, &keys[1], &records[1]));
    assert_ptr_equal(directory_find(&directory, &keys[0]), &records[0]);
    assert_null(directory_find(&directory, &keys[1]));

    directory_remove(&directory, &records[0]);
    assert_null(directory_find(&directory, NULL));
    the_system.calloc_countdown = 1;
    assert_true(directory_add(&directory, &keys[1], &records[1]));
    assert_null(directory_find(&directory, &keys[0]));
    assert_ptr_equal(directory_find(&directory, &keys[1]), &records[1]);
}
