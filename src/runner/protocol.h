/* How the Linux command talks to d3dloss-run.exe, which it puts before a game. A container may lie
 * between them, so all goes through the session's folder, where the runner's exe is too. The layout
 * is the same for 32 and 64 bits. */
#pragma once

#include "control/protocol.h"
#include "loader/layout.h"

/* Rises with any change here. A session of another number is left alone. */
#define SESSION_PROTOCOL 1

#define RUNNER_NAME "d3dloss-run.exe"
/* Two FIFOs. Each message is short enough to be written in one piece. */
#define EVENTS_NAME "events"
#define REQUESTS_NAME "requests"
/* Takes the request's number. It holds a session_process for each program that has a device. */
#define REPLY_NAME "reply-%u"
/* Has what "d3dloss.exe doctor" printed. */
#define DIAGNOSIS_NAME "diagnosis"

/* What Wine would do with a DLL of the system folder without our overrides. */
enum fate
{
    FATE_NATIVE,
    FATE_BUILTIN,
    FATE_DISABLED,
};

enum event_kind
{
    EVENT_READY, /* the prefix is set up, and the runner waits for REQUEST_PLAY or _DIAGNOSE */
    EVENT_EXIT,  /* of one of the game's processes */
    EVENT_END,   /* of them all; the runner waits for REQUEST_LEAVE */
};

struct session_event
{
    uint32_t kind;
    uint32_t pid, exit_code;
    uint32_t is_shared; /* at the end: other programs run in the prefix */
    /* For EVENT_READY. */
    uint32_t is_64_bit;
    uint32_t fates[OUR_DLL_COUNT];
    char windows_folder[3072]; /* its Unix path */
};

enum request_kind
{
    REQUEST_PLAY,
    REQUEST_DIAGNOSE,
    REQUEST_LEAVE,
    REQUEST_ASK, /* passes "order" on to the game's processes */
    REQUEST_KILL,
};

struct session_request
{
    uint32_t kind;
    uint32_t number;
    uint32_t pid; /* 0 for all */
    struct control_order order;
};

struct session_process
{
    uint32_t pid;
    uint32_t has_answered;
    char name[512];
    struct control_block block;
};
