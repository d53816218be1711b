#include "core/report.h"

#include "base/log.h"
#include "base/os.h"
#include "base/text.h"

#include <inttypes.h>
#include <string.h>
#include <time.h>

/* The version in the file. It rises when a field changes or goes, not when one is added. */
#define FORMAT_VERSION 1
/* Removals past this many in one process are only counted. */
#define MAX_REPORTS 16

static const struct
{
    const char *name, *words;
} causes[] = {
    [CAUSE_VULKAN_CALL] = {"vulkan-call", "the backend got VK_ERROR_DEVICE_LOST from "},
    [CAUSE_PROBE] = {"probe", "the probe got VK_ERROR_DEVICE_LOST from "},
    [CAUSE_HEARTBEAT] = {"heartbeat", "the heartbeat got VK_ERROR_DEVICE_LOST from "},
    [CAUSE_TIMEOUT] = {"timeout", "its work made no progress within D3DLOSS_HANG_TIMEOUT"},
    [CAUSE_BACKEND] = {"backend", "the backend gave it up, as seen in "},
    [CAUSE_REMOVE_DEVICE] = {"remove-device", "the program called RemoveDevice"},
    [CAUSE_API] = {"api", "the program called d3dloss_remove_device"},
    [CAUSE_TRIGGER] = {"trigger", "the trigger command asked for it"},
    [CAUSE_REMOVE_AFTER] = {"remove-after", "it reached the frame of D3DLOSS_REMOVE_AFTER"},
    [CAUSE_ADAPTER] = {"adapter", "the adapter is no longer in sysfs, as seen in "},
    [CAUSE_UNPLUG] = {"trigger", "the trigger command took its adapter away"},
};

static const struct
{
    const char *name, *verdict, *words;
    bool is_certain;
} evidences[] = {
    [EVIDENCE_FAULT] = {"fault", "its work made the GPU fault",
                        "the driver recorded a fault for this device", true},
    [EVIDENCE_STALL] = {"stall", "its work probably hung the GPU",
                        "its work had stalled; waiting behind another program's hang looks the "
                        "same, and only the kernel's log can tell",
                        false},
    [EVIDENCE_BUSY] = {"busy", "the GPU was reset, probably for another program",
                       "its work ran normally; a fault that the driver does not report looks the "
                       "same, and only the kernel's log can tell",
                       false},
    [EVIDENCE_IDLE] = {"idle", "the GPU was reset, but not for this program",
                       "it had no work on the GPU", true},
    [EVIDENCE_UNPLUGGED] = {"unplugged", "its adapter went away",
                            "the adapter was unplugged, or its driver unloaded", true},
};

/* Guards the variables below. */
static struct lock lock;
static struct report the_report;
static uint64_t removal_count;
/* The saved reports that no new device has followed yet. */
static struct
{
    char stem[96];
    uint64_t time;
} unrecovered[MAX_REPORTS];
static size_t unrecovered_count;
/* Holds the largest report, with every byte of every name escaped. */
static char buffer[256 * 1024];

static const char *name_of(removal_reason reason)
{
    const char *name = reason_name(reason);

    return name ? name : "unknown";
}

static void stamp_time(struct report *report)
{
    const uint64_t now = os_wall_time();
    const time_t seconds = (time_t)(now / 1000);
    const struct tm *utc = gmtime(&seconds);
    /* Not strftime, whose look at the locale would delay the notification. */
    if (!utc)
        return;
    text_printf(&TEXT_IN(report->time), "%04d-%02d-%02dT%02d:%02d:%02d.%03uZ", utc->tm_year + 1900,
                utc->tm_mon + 1, utc->tm_mday, utc->tm_hour, utc->tm_min, utc->tm_sec,
                (unsigned int)(now % 1000));
    text_printf(&TEXT_IN(report->file_time), "%04d%02d%02d-%02d%02d%02d", utc->tm_year + 1900,
                utc->tm_mon + 1, utc->tm_mday, utc->tm_hour, utc->tm_min, utc->tm_sec);
}

static void describe_state(struct text *text, const struct report *report)
{
    text_printf(text, "  at %s: frames %" PRIu64 ", listeners %" PRIu32 ", fences %" PRIu32,
                report->time, report->frames, report->listeners, report->fences);
    for (const struct queue_report *queue = report->queues;
         queue < report->queues + report->queue_count; ++queue)
    {
        if (queue->in_flight)
            text_printf(text,
                        "; queue %" PRIu32 ".%" PRIu32 " has %" PRIu32
                        " in flight, for up to %" PRIu64 " ms",
                        queue->family, queue->index, queue->in_flight, queue->oldest_ms);
    }
}

static void log_summary(const struct report *report)
{
    static char headline[256], device[2048], state[1024], finder[128], evidence[256];
    const char *const lines[] = {headline, device, state, finder, evidence};
    const struct identity *identity = report->identity;
    const char *cause = causes[report->cause].words, *call = report->call ? report->call : "";
    struct text text = TEXT_IN(evidence);

    text_printf(&TEXT_IN(headline), "%s device removed with %s: %s%s.", identity->api,
                name_of(report->reason),
                report->evidence ? evidences[report->evidence].verdict : cause,
                report->evidence ? "" : call);
    text_printf(&TEXT_IN(device), "  %s on %s, %s%s%s", os_program_name(), identity->backend,
                identity->adapter, identity->driver[0] ? ", " : "", identity->driver);
    describe_state(&TEXT_IN(state), report);
    if (report->evidence)
    {
        text_printf(&TEXT_IN(finder), "  found: %s%s", cause, call);
        text_printf(&text, "  evidence");
        if (report->evidence == EVIDENCE_STALL)
            text_printf(&text, ", %" PRIu64 " ms", report->stalled_ms);
        text_printf(&text, ": %s", evidences[report->evidence].words);
    }
    log_lines(LOG_ERROR, lines, ARRAY_SIZE(lines) - (report->evidence ? 0 : 2));
}

static void log_fault(const struct fault_report *fault)
{
    if (!fault->is_present)
        return;
    log_line(LOG_ERROR, "  fault: %s", fault->description);
    for (uint32_t i = 0; i < fault->address_count; ++i)
        log_line(LOG_ERROR, "  fault address 0x%" PRIx64 ", within 0x%" PRIx64 ": %s",
                 fault->addresses[i].address, fault->addresses[i].precision,
                 fault->addresses[i].type);
    for (uint32_t i = 0; i < fault->vendor_count; ++i)
        log_line(LOG_ERROR, "  vendor code 0x%" PRIx64 ", data 0x%" PRIx64 ": %s",
                 fault->vendor[i].code, fault->vendor[i].data, fault->vendor[i].description);
}

static void add_field(struct text *json, const char *name, const char *value)
{
    text_printf(json, "  \"%s\": ", name);
    if (value && *value)
        text_add_string(json, value);
    else
        text_printf(json, "null");
    text_printf(json, ",\n");
}

static void add_evidence(struct text *json, const struct report *report)
{
    if (!report->evidence)
    {
        text_printf(json, "  \"evidence\": null,\n");
        return;
    }
    text_printf(json,
                "  \"evidence\": {\n    \"kind\": \"%s\",\n    \"certain\": %s,\n"
                "    \"stalled_ms\": %" PRIu64 ",\n    \"text\": \"%s\"\n  },\n",
                evidences[report->evidence].name,
                evidences[report->evidence].is_certain ? "true" : "false", report->stalled_ms,
                evidences[report->evidence].words);
}

static void add_queues(struct text *json, const struct report *report)
{
    text_printf(json, "  \"queues\": [");
    for (uint32_t i = 0; i < report->queue_count; ++i)
    {
        const struct queue_report *queue = &report->queues[i];

        text_printf(json,
                    "%s\n    {\"family\": %" PRIu32 ", \"index\": %" PRIu32
                    ", \"in_flight\": %" PRIu32 ", \"oldest_ms\": %" PRIu64
                    ", \"newest_ms\": %" PRIu64 "}",
                    i ? "," : "", queue->family, queue->index, queue->in_flight, queue->oldest_ms,
                    queue->newest_ms);
    }
    text_printf(json, "%s],\n", report->queue_count ? "\n  " : "");
}

/* Addresses and codes are strings, because most JSON readers round numbers above 2^53. */
static void add_fault(struct text *json, const struct fault_report *fault)
{
    if (!fault->is_present)
    {
        text_printf(json, "  \"fault\": null\n");
        return;
    }
    text_printf(json, "  \"fault\": {\n    \"description\": ");
    text_add_string(json, fault->description);
    text_printf(json, ",\n    \"addresses\": [");
    for (uint32_t i = 0; i < fault->address_count; ++i)
        text_printf(json,
                    "%s\n      {\"type\": \"%s\", \"address\": \"0x%" PRIx64
                    "\", \"precision\": \"0x%" PRIx64 "\"}",
                    i ? "," : "", fault->addresses[i].type, fault->addresses[i].address,
                    fault->addresses[i].precision);
    text_printf(json, "\n    ],\n    \"vendor\": [");
    for (uint32_t i = 0; i < fault->vendor_count; ++i)
    {
        text_printf(json,
                    "%s\n      {\"code\": \"0x%" PRIx64 "\", \"data\": \"0x%" PRIx64
                    "\", \"description\": ",
                    i ? "," : "", fault->vendor[i].code, fault->vendor[i].data);
        text_add_string(json, fault->vendor[i].description);
        text_printf(json, "}");
    }
    text_printf(json, "\n    ]\n  }\n");
}

static void save_json(const struct report *report)
{
    const struct identity *identity = report->identity;
    char ending[128];
    struct text json = TEXT_IN(buffer);

    text_printf(&json, "{\n  \"format\": %d,\n", FORMAT_VERSION);
    add_field(&json, "time", report->time);
    add_field(&json, "program", os_program_name());
    text_printf(&json, "  \"process\": %" PRIu32 ",\n  \"removal\": %" PRIu64 ",\n",
                os_process_id(), removal_count);
    add_field(&json, "api", identity->api);
    add_field(&json, "backend", identity->backend);
    add_field(&json, "adapter", identity->adapter);
    text_printf(&json, "  \"pci_id\": \"%04" PRIx32 ":%04" PRIx32 "\",\n", identity->vendor_id,
                identity->device_id);
    add_field(&json, "driver", identity->driver);
    text_printf(&json, "  \"adapter_gone\": %s,\n", report->is_adapter_gone ? "true" : "false");
    add_field(&json, "reason", name_of(report->reason));
    text_printf(&json, "  \"reason_code\": \"0x%08" PRIx32 "\",\n", (uint32_t)report->reason);
    add_field(&json, "cause", causes[report->cause].name);
    add_field(&json, "call", report->call);
    add_evidence(&json, report);
    text_printf(&json,
                "  \"frames\": %" PRIu64 ",\n  \"listeners\": %" PRIu32 ",\n  \"fences\": %" PRIu32
                ",\n",
                report->frames, report->listeners, report->fences);
    add_queues(&json, report);
    text_printf(&json, "  \"dred\": %s", report->witness ? "" : "null");
    if (report->witness)
        report->witness->write_json(report->witness, &json);
    text_printf(&json, ",\n");
    add_fault(&json, &report->fault);
    text_printf(&json, "}\n");

    text_printf(&TEXT_IN(unrecovered[unrecovered_count].stem), ".d3dloss-%s-%" PRIu32 "-%" PRIu64,
                report->file_time, os_process_id(), removal_count);
    unrecovered[unrecovered_count].time = os_now();
    text_printf(&TEXT_IN(ending), "%s.json", unrecovered[unrecovered_count++].stem);
    log_save(ending, buffer);
}

struct report *report_begin(void)
{
    lock_acquire(&lock);
    memset(&the_report, 0, sizeof(the_report));
    return &the_report;
}

void report_end(struct report *report)
{
    if (++removal_count <= MAX_REPORTS)
    {
        stamp_time(report);
        log_summary(report);
        log_fault(&report->fault);
        if (report->witness)
            report->witness->write_log(report->witness);
        if (log_has_folder())
            save_json(report);
    }
    else if (removal_count == MAX_REPORTS + 1 || !(removal_count & (removal_count - 1)))
    {
        log_line(LOG_ERROR,
                 "%" PRIu64
                 " devices removed so far, the last with %s. Only the first %d get a report.",
                 removal_count, name_of(report->reason), MAX_REPORTS);
    }
    lock_release(&lock);
}

void report_note_recovery(void)
{
    lock_acquire(&lock);
    for (size_t i = 0; i < unrecovered_count; ++i)
    {
        char ending[128], ms[32];

        text_printf(&TEXT_IN(ending), "%s.recovered", unrecovered[i].stem);
        text_printf(&TEXT_IN(ms), "%" PRIu64 "\n", (os_now() - unrecovered[i].time) / NS_PER_MS);
        log_save(ending, ms);
    }
    unrecovered_count = 0;
    lock_release(&lock);
}
