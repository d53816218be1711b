/* What marks a folder as installed to, and for which games. docs/install.md has the format. */
#pragma once

#include "base/path.h"

/* Of the saved folder and of the registry's backup. A release must read every earlier format. */
#define INSTALL_FORMAT 1

/* The saved folder of this folder. */
struct path record_folder(const struct path *folder);
bool record_exists(const struct path *folder);
/* Whether the Linux command has lent its DLLs to this folder. */
bool record_is_on_loan(const struct path *folder);
/* Whether the record, if there is one, is in a format that we know. If not, it says so. */
bool record_check(const struct path *folder);
bool record_write(const struct path *folder);
bool record_delete(const struct path *folder);

/* Several programs may share a folder, and so its DLLs. */
bool record_add_game(const struct path *folder, const WCHAR *game);
bool record_remove_game(const struct path *folder, const WCHAR *game);
bool record_has_game(const struct path *folder, const WCHAR *game);
/* Finds a game besides this one whose exe is still there. */
bool record_find_other_game(const struct path *folder, const WCHAR *game, struct path *other);
bool record_remove_games(const struct path *folder);
