/* The mapped file through which a test steers the fault layer, or on a real driver the simulated
 * kernel. FAULT_LAYER_FILE names it. */
#pragma once

#include <stdatomic.h>
#include <stddef.h>
#include <stdint.h>

#define FAULT_DEVICE_SLOTS 64
#define FAULT_CARD_COUNT 2
#define FAULT_FILE_SIZE 8192

/* How a driver tells of a loss. */
enum fault_driver
{
    DRIVER_REPORTING,   /* from every call */
    DRIVER_SUBMIT_ONLY, /* not before a submit with a command buffer; waits succeed until then */
    DRIVER_STUCK,       /* from every new call; a wait that began earlier only ever times out */
    DRIVER_SILENT,      /* only ever from a submit with a command buffer, so no wait overtakes it */
    DRIVER_WEDGED, /* from every call, but no wait for unfinished work ends before WORK_FINISHED */
};

enum fault_work
{
    WORK_RUNS,
    WORK_HANGS,    /* submits are accepted and never finish */
    WORK_FINISHED, /* what hung has now ended */
    WORK_BLOCKED,  /* it runs, but a queue waits for ever, so the driver cannot be shut down */
};

struct fault_device
{
    /* The test writes these. */
    _Atomic uint32_t is_lost;
    _Atomic uint32_t work;

    /* The layer and the kernel write these. */
    _Atomic uint32_t submits; /* those with a command buffer */
    _Atomic uint32_t presents;
    _Atomic uint32_t hung_jobs; /* submits with a command buffer that never ran */
    _Atomic uint32_t waiters;   /* threads now in a wait that cannot end */
    _Atomic uint32_t frees;     /* of memory, buffers, images and pools */
    _Atomic uint32_t running;   /* submits with a command buffer that may still run */
    _Atomic uint32_t has_fault_extension;
    _Atomic uint32_t is_destroyed;
    _Atomic uint32_t card; /* see cards.c */
};

/* What the simulated kernel does beyond what a device's "is_lost" and "work" ask for. */
struct fault_kernel
{
    /* The test writes these. */
    _Atomic uint32_t resets;     /* each increment resets the whole GPU, for another program */
    _Atomic uint32_t hangs;      /* each increment makes the next job hang */
    _Atomic uint32_t timeout_ms; /* after which a job is killed; 0 for Linux's ten seconds */
    _Atomic uint32_t hang_is_on_compute; /* it waits for a job of amdgpu's compute engine */
    _Atomic uint32_t hang_resets_gpu;    /* and not only its own ring */
    _Atomic uint32_t hang_is_page_fault;
    _Atomic uint32_t job_us, compute_job_us; /* how long a job takes; 0 for the usual time */

    /* The kernel writes these. */
    _Atomic uint32_t ioctls;
    _Atomic uint32_t hung; /* jobs that were submitted to hang */
    _Atomic uint32_t kills;
    _Alignas(8) _Atomic uint64_t large_mapping; /* amdgpu's address of the last of 64 MB or more */

    /* The test writes these too. */
    _Atomic uint64_t fault_address;   /* 0 for the usual one */
    _Atomic uint32_t is_unplugged;    /* every ioctl fails */
    _Atomic uint32_t unplug_at_ioctl; /* sets that; 0 for never */
    _Atomic uint32_t runs_packets;    /* on amdgpu; set it before the device is made */
    _Atomic uint32_t endless_size; /* a packet with so many vertices or groups hangs; 0 for none */
};

struct fault_control
{
    /* The test writes these. */
    _Atomic uint32_t lose_all; /* loses the devices whose number is below this */
    _Atomic uint32_t hang_all; /* the same for WORK_HANGS */
    _Atomic uint32_t driver;
    _Atomic uint32_t lose_at_call; /* loses the device that makes this call; 0 for never */
    _Atomic uint32_t refuse_devices;
    _Atomic uint32_t offer_fault_extension;
    _Atomic uint32_t refuse_fault_extension;
    _Atomic uint32_t compile_delay_ms;
    _Atomic uint32_t lose_at_swapchain; /* loses the next device that creates one */
    _Atomic uint32_t driver_id;         /* to pose as; 0 is a driver that nobody knows */
    _Atomic uint32_t more_fault_items;  /* in each list of a fault, beyond the first */
    /* A present wait succeeds after this long, and only if its timeout is longer; 0 for off. */
    _Atomic uint32_t hidden_window_ms;

    /* The layer writes these. */
    _Atomic uint32_t device_count; /* device n uses slot n % FAULT_DEVICE_SLOTS */
    _Atomic uint32_t process;      /* the Unix id */
    _Atomic uint32_t calls;        /* of functions that can return VK_ERROR_DEVICE_LOST */
    _Atomic uint32_t slow_compiles;
    _Atomic uint32_t hidden_presents;
    _Atomic uint32_t misuses;        /* objects freed, reset or rewritten under work that may run */
    _Atomic uint32_t live_instances; /* that have had a device; Wine keeps one of its own */
    /* When a loss was last reported for the first time, in QueryPerformanceCounter's units. */
    _Alignas(8) _Atomic uint64_t error_time;

    struct fault_kernel kernel;
    _Atomic uint32_t surface_frees; /* the layer writes this */
    /* The test adds one as a card leaves, and one as it comes back. */
    _Atomic uint32_t card_moves[FAULT_CARD_COUNT];
    _Atomic uint32_t newest_card; /* of the last device; the layer writes this */
    struct fault_device devices[FAULT_DEVICE_SLOTS];
    _Atomic uint32_t presented_frees; /* of a last present's semaphore; the layer writes this */
};

_Static_assert(sizeof(struct fault_control) <= FAULT_FILE_SIZE, "the file holds the structure");
_Static_assert(offsetof(struct fault_control, device_count) == 48 &&
                   offsetof(struct fault_control, kernel.hangs) == 92 &&
                   offsetof(struct fault_control, kernel.ioctls) == 120 &&
                   offsetof(struct fault_control, card_moves) == 172,
               "harness/sandbox.py has these offsets");
