/* Usage: write_report [NAME]. Removes a device and prints its report, for report_json.py.
 * With a name, every list is full, every number at its widest, and every text from outside is that
 * name, cut to fit. */
#include "base/text.h"
#include "fakes.h"

/* MAX_PATH characters of three bytes each. */
static char program_name[3 * 260];
static const char *name;

#define FILL(array) text_printf(&TEXT_IN(array), "%s", name)

static void fill_report(struct driver *driver, struct report *report)
{
    struct fault_report *fault = &report->fault;

    report->evidence = EVIDENCE_STALL;
    report->frames = report->stalled_ms = UINT64_MAX;
    report->listeners = report->fences = UINT32_MAX;
    while (report->queue_count < REPORT_MAX_QUEUES)
        report->queues[report->queue_count++] =
            (struct queue_report){UINT32_MAX, UINT32_MAX, UINT32_MAX, UINT64_MAX, UINT64_MAX};

    fault->is_present = true;
    FILL(fault->description);
    fault->address_count = fault->vendor_count = REPORT_MAX_FAULT_ITEMS;
    for (size_t i = 0; i < REPORT_MAX_FAULT_ITEMS; ++i)
    {
        fault->addresses[i] =
            (struct fault_address){"instruction, maybe unrelated", UINT64_MAX, UINT64_MAX};
        fault->vendor[i].code = fault->vendor[i].data = UINT64_MAX;
        FILL(fault->vendor[i].description);
    }
}

static void stop(struct driver *driver, enum cause cause)
{
}

static void print_file(const char *ending, const char *content)
{
    fputs(content, stdout);
}

int main(int argc, char **argv)
{
    static struct driver driver = {.describe = fill_report, .stop = stop};
    struct identity identity = {
        .api = "D3D11", .backend = "fake", .vendor_id = 0x1002, .device_id = 0xab};
    struct device *device = device_create(&identity);
    struct fake_device *fake = fake_device_create(device);
    struct fence_object *fence = fake_fence_create(fake);
    struct event event = {0};
    uint32_t cookie;

    if (argc > 1)
    {
        name = argv[1];
        FILL(identity.adapter);
        FILL(identity.driver);
        FILL(program_name);
        the_system.program_name = program_name;
        device_set_identity(device, &identity);
        device_set_driver(device, &driver);
    }
    the_system.has_log_folder = true;
    the_system.on_save = print_file;
    device->frames = 3;
    REQUIRE(fake_device_register(fake, &(struct handle){&event}, &cookie) == STATUS_DONE);
    REQUIRE(device_remove(device, REASON_HUNG, CAUSE_VULKAN_CALL, "vkQueueSubmit"));

    fake_fence_release(fence);
    fake_device_release(fake);
    device_unref(device);
    wait_for_watcher_to_rest();
    return 0;
}
