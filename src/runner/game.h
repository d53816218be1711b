/* The game's processes: the one that we start, and all that descend from it. They end with ours. */
#pragma once

#include "base/path.h"

#include <tlhelp32.h>

typedef void (*process_visitor)(const PROCESSENTRY32W *process, void *context);
typedef void (*exit_listener)(DWORD pid, DWORD exit_code);

/* "exe" may be null. A failure sets the last error. */
bool game_start(const WCHAR *exe, WCHAR *command_line, HANDLE output);
/* Returns when no process is left, with the exit code of the first. */
DWORD game_wait(exit_listener on_exit);
/* For a game that a store's service starts: takes every program of the prefix for the game's, and
 * returns when none is left. */
void game_wait_for_prefix(void);
void game_for_each_process(process_visitor visit, void *context);
/* Whether a program that is neither the game's nor Wine's runs in the prefix. */
bool game_has_neighbours(void);
void game_kill(void);
