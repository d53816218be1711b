#include "cli/common/record.h"

#include "cli/common/file.h"
#include "cli/common/output.h"
#include "loader/layout.h"

#include <stdlib.h>
#include <string.h>

#define RECORD_NAME L"format"
#define RECORD_PREFIX "d3dloss install format "
#define GAME_SUFFIX L".game"

struct path record_folder(const struct path *folder)
{
    return file_in(folder, SAVED_FOLDER_NAME, L"");
}

static struct path entry(const struct path *folder, const WCHAR *name, const WCHAR *suffix)
{
    const struct path saved = record_folder(folder);

    return file_in(&saved, name, suffix);
}

bool record_exists(const struct path *folder)
{
    const struct path path = entry(folder, RECORD_NAME, L"");

    return path_exists(&path);
}

bool record_is_on_loan(const struct path *folder)
{
    const struct path path = file_in(folder, LOAN_FOLDER_NAME, L"");

    return path_exists(&path);
}

bool record_check(const struct path *folder)
{
    const struct path path = entry(folder, RECORD_NAME, L"");
    const size_t prefix_length = strlen(RECORD_PREFIX);
    struct mapping mapping;
    unsigned long format = 0;
    char text[64] = "";
    DWORD error;

    if (!path_exists(&path))
        return true;
    if ((error = file_map(&path, &mapping)))
        return fail_to("read", path.text, error);
    if (mapping.size)
        memcpy(text, mapping.data, MIN(mapping.size, sizeof(text) - 1));
    file_unmap(&mapping);
    if (!strncmp(text, RECORD_PREFIX, prefix_length))
        format = strtoul(text + prefix_length, NULL, 10);
    if (!format)
        return fail("%s is damaged. It should read \"" RECORD_PREFIX "%d\".", UTF8(path.text),
                    INSTALL_FORMAT);
    return format <= INSTALL_FORMAT ||
           fail("%s is in format %lu, from a newer d3dloss. Use that release's d3dloss.exe.",
                UTF8(path.text), format);
}

bool record_write(const struct path *folder)
{
    const struct path path = entry(folder, RECORD_NAME, L"");
    const struct path draft = entry(folder, RECORD_NAME, L".new");
    char text[64];

    snprintf(text, sizeof(text), RECORD_PREFIX "%d\n", INSTALL_FORMAT);
    return file_write(&draft, text, strlen(text)) && file_move(&draft, &path);
}

bool record_delete(const struct path *folder)
{
    const struct path path = entry(folder, RECORD_NAME, L"");
    const struct path draft = entry(folder, RECORD_NAME, L".new");

    return file_delete(&draft) && file_delete(&path);
}

bool record_has_game(const struct path *folder, const WCHAR *game)
{
    const struct path path = entry(folder, game, GAME_SUFFIX);

    return path_exists(&path);
}

bool record_add_game(const struct path *folder, const WCHAR *game)
{
    const struct path path = entry(folder, game, GAME_SUFFIX);

    return path_exists(&path) || file_write(&path, "", 0);
}

bool record_remove_game(const struct path *folder, const WCHAR *game)
{
    const struct path path = entry(folder, game, GAME_SUFFIX);

    return file_delete(&path);
}

/* With no "except", it finds any game, also one whose exe is gone. */
static bool find_game(const struct path *folder, const WCHAR *except, struct path *exe)
{
    const struct path pattern = entry(folder, L"*", GAME_SUFFIX);
    WIN32_FIND_DATAW found;
    HANDLE search = FindFirstFileW(pattern.text, &found);
    bool is_found = false;

    if (search == INVALID_HANDLE_VALUE)
        return false;
    do
    {
        WCHAR *suffix = wcsrchr(found.cFileName, L'.');

        if (!suffix || _wcsicmp(suffix, GAME_SUFFIX) != 0)
            continue;
        *suffix = 0;
        *exe = file_in(folder, found.cFileName, L"");
        is_found = !except || (path_exists(exe) && CompareStringOrdinal(found.cFileName, -1, except,
                                                                        -1, TRUE) != CSTR_EQUAL);
    } while (!is_found && FindNextFileW(search, &found));
    FindClose(search);
    return is_found;
}

bool record_find_other_game(const struct path *folder, const WCHAR *game, struct path *other)
{
    return find_game(folder, game, other);
}

bool record_remove_games(const struct path *folder)
{
    struct path exe;

    while (find_game(folder, NULL, &exe) && record_has_game(folder, path_name(exe.text)))
    {
        if (!record_remove_game(folder, path_name(exe.text)))
            return false;
    }
    return true;
}
