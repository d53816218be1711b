/* The reports in the state folder: a folder for each session that had something to say. */
#pragma once

#include "launcher/common/files.h"

#include <time.h>

struct stored_report
{
    struct file_name file; /* empty for none */
    struct timespec time;
};

/* The DLL makes it, if it has to. */
struct file_name store_folder_for(const char *session);
/* A D3DLOSS_LOG_PATH as a Unix path. */
struct file_name store_expand(const char *setting);

/* These keep "latest" if it is later. */
void store_find_latest(struct stored_report *latest);
void store_find_latest_in(const char *folder, struct stored_report *latest);
/* The milliseconds after which the game drew again, or -1 if it has not. */
long store_recovery_ms(const char *report);

/* If the game has not recovered from the folder's latest loss since that time, tells the user. */
void store_point_to_loss(const char *folder, time_t since, const char *game);
/* Deletes the oldest sessions' folders that are beyond the bounds. */
void store_prune(void);
