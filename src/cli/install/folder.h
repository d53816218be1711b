/* Puts our DLLs into one folder, and takes them out again.
 *
 * Programs work after every single step, so an interruption does no harm: a DLL changes by one
 * rename, the core is there before any front, and a front's original is saved before the front
 * takes its place. What is left to do is read from the files themselves, not from a journal, so
 * either command can follow either, and what another tool has done meanwhile is seen. */
#pragma once

#include "cli/common/target.h"

/* Changes nothing. A machine of zero allows DLLs of any architecture. */
bool folder_check(const struct place *place);
/* Does all the writing that takes space, where no program looks. */
bool folder_prepare(const struct path *folder, const struct path *source);
bool folder_commit(const struct path *folder, const WCHAR *game);
bool folder_restore(const struct path *folder);
/* Removes what the steps above leave behind. */
void folder_tidy(const struct path *folder);
bool folder_has_front(const struct path *folder);
