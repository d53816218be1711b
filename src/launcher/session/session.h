/* One start of a game: a folder in the state folder, locked for as long as its keeper lives. */
#pragma once

#include "launcher/common/files.h"
#include "runner/protocol.h"

struct session_info
{
    uint32_t protocol;
    char app_id[64]; /* may be empty */
    char name[256];  /* of the program that was started */
    char title[256]; /* of the folder that Steam has installed it in; may be empty */
};

struct session
{
    struct file_name folder;
    struct session_info info;
};

struct reply
{
    struct session_process *processes; /* the caller frees them */
    size_t count;
};

/* Fills in the folder. The lock is held by this process and its forks, until they end or exec. */
bool session_create(struct session *session);
/* Call before the loan begins, so that a sweep can end it. */
bool session_note_loan(const struct session *session, const char *windows_folder);
/* Ends the loans of sessions whose keeper was killed, and says so. Returns their number. */
unsigned int session_sweep(void);

DIR *session_list(void);
/* The next live one. */
bool session_next(DIR *listing, struct session *session);

/* False if no runner listens. */
bool session_send(const struct session *session, const struct session_request *request);
/* Passes the order to the game's process of this id, or to all for 0. False if no reply comes. */
bool session_ask(const struct session *session, uint32_t pid, const struct control_order *order,
                 struct reply *reply);
