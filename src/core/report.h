/* What is known of a removal, and its writing to the log and to a JSON file. */
#pragma once

#include "base/text.h"
#include "core/reason.h"

#include <stdbool.h>

#define REPORT_NAME_SIZE 256
#define REPORT_MAX_QUEUES 64
#define REPORT_MAX_FAULT_ITEMS 16

struct identity
{
    const char *api;
    const char *backend;
    char adapter[REPORT_NAME_SIZE];
    char driver[2 * REPORT_NAME_SIZE];
    uint32_t vendor_id, device_id;
    bool is_watched; /* a real loss would be seen */
};

enum cause
{
    CAUSE_VULKAN_CALL,
    CAUSE_PROBE,
    CAUSE_HEARTBEAT,
    CAUSE_TIMEOUT,
    CAUSE_BACKEND,
    CAUSE_REMOVE_DEVICE,
    CAUSE_API,
    CAUSE_TRIGGER,
    CAUSE_REMOVE_AFTER,
    CAUSE_ADAPTER,
    CAUSE_UNPLUG, /* a trigger that takes the adapter away too */
};

/* Why a loss that Vulkan reported has the reason that it has. */
enum evidence
{
    EVIDENCE_NONE, /* the cause itself gave the reason */
    EVIDENCE_FAULT,
    EVIDENCE_STALL,
    EVIDENCE_BUSY,
    EVIDENCE_IDLE,
    EVIDENCE_UNPLUGGED,
};

struct queue_report
{
    uint32_t family, index;
    uint32_t in_flight;
    uint64_t oldest_ms, newest_ms;
};

struct fault_address
{
    const char *type;
    uint64_t address, precision;
};

struct fault_vendor_code
{
    char description[REPORT_NAME_SIZE];
    uint64_t code, data;
};

struct fault_report
{
    bool is_present;
    char description[REPORT_NAME_SIZE];
    uint32_t address_count, vendor_count;
    struct fault_address addresses[REPORT_MAX_FAULT_ITEMS];
    const struct fault_address
        *page_fault; /* the first of those that is an invalid access, or null */
    struct fault_vendor_code vendor[REPORT_MAX_FAULT_ITEMS];
};

struct report;

/* What knows more of a device's work than the driver does. It is called under the device's lock. */
struct witness
{
    /* The device is being removed. Returns whether the other two have anything to say. */
    bool (*freeze)(struct witness *witness, const struct report *report);
    void (*write_log)(struct witness *witness);
    void (*write_json)(struct witness *witness, struct text *json);
};

struct report
{
    const struct identity *identity;
    removal_reason reason;
    enum cause cause;
    const char *call; /* the call that told us, or null */
    enum evidence evidence;
    bool is_adapter_gone;
    uint64_t stalled_ms; /* the longest that the work in question made no progress */
    uint64_t frames;
    uint32_t listeners, fences;
    uint32_t queue_count;
    struct queue_report queues[REPORT_MAX_QUEUES];
    struct fault_report fault;
    struct witness *witness;      /* or null */
    char time[32], file_time[16]; /* report_end fills these in */
};

/* Gives the one report of the process, empty, to one thread at a time. It is not allocated, since
 * running out of memory is among the ways to lose a device. */
struct report *report_begin(void);
/* Writes the report and gives it back. */
void report_end(struct report *report);
/* A device has presented its first frame. If that is the first since some reports, each gets a file
 * that says so. */
void report_note_recovery(void);
