/* How d3dloss.exe talks to a running program: through a block of shared memory that the program
 * has from its first device on, and an event that wakes it.
 *
 * The layout is the same for 32 and 64 bits. Either side may be of an older release, so a field may
 * only be added at the end, within the block's last page, where an older side leaves zeroes. */
#pragma once

#include <stdatomic.h>
#include <stdint.h>

/* Takes the Windows process id. */
#define CONTROL_BLOCK_NAME L"Global\\d3dloss-1-%lu"
/* Takes the same. Release 0.1.0 has no such event, and looks at the block by itself. */
#define CONTROL_EVENT_NAME L"Global\\d3dloss-1-%lu-wake"
/* A client holds this mutex for the whole of a request. */
#define CONTROL_MUTEX_NAME L"Global\\d3dloss-1"
#define CONTROL_MAX_DEVICES 16

/* The strings are UTF-8. */
struct control_device
{
    char api[16], backend[32], adapter[256], driver[256];
    uint32_t is_watched;
    int32_t reason; /* 0 while it is healthy */
};

/* How the program has fared since a client last removed its devices. */
struct control_vitals
{
    uint32_t frames;         /* that its healthy devices have presented */
    uint32_t refused_frames; /* that it has tried to present on those removed devices */
    uint32_t kept_devices;   /* those of them that it still references */
    uint32_t recovery_ms;    /* from the removal to the first of "frames" */
};

/* What a client wants. All zeroes only lists the devices. */
struct control_order
{
    int32_t reason;
    uint32_t unplugs; /* the devices' adapters go too, for that process */
};

struct control_block
{
    /* The client writes "reason", then any new non-zero number to "request". Whoever swaps that
     * back to zero has the request: the program to serve it, or the client to withdraw it. */
    int32_t reason; /* to remove every device with, or 0 to only list them */
    _Atomic uint32_t request;
    /* The program fills in the rest, then writes the request's number here. */
    _Atomic uint32_t reply;
    uint32_t removed_count;
    uint32_t device_count; /* may be above the size of the array */
    struct control_device devices[CONTROL_MAX_DEVICES];
    struct control_vitals vitals;
    /* The client writes this with "reason". Whoever has the request clears it, as an older client
     * would not. */
    _Atomic uint32_t unplugs;
    uint32_t unplugged_count; /* of the removed devices */
};

_Static_assert(sizeof(struct control_block) <= 0x3000, "release 0.1.0 has three pages");
