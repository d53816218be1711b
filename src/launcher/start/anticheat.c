#include "launcher/start/anticheat.h"

#include "base/spelling.h"
#include "launcher/common/output.h"

#include <ctype.h>
#include <fnmatch.h>
#include <fts.h>
#include <stdlib.h>
#include <string.h>

#define ALLOW "D3DLOSS_ALLOW_ANTICHEAT"
#define DEPTH_BELOW 5
#define LEVELS_ABOVE 4
/* A game's assets may be a million files, and the start must not wait for them. */
#define MOST_ENTRIES 50000

static const struct
{
    const char *name, *pattern;
} systems[] = {
    {"Easy Anti-Cheat", "@(easyanticheat*|start_protected_game.exe|eac_launcher.exe)"},
    {"BattlEye", "@(battleye|beclient?(_x64).@(dll|so)|beservice?(_x64).exe|*_be.exe)"},
};

/* Folders of many games, where a neighbour's files would be taken for this one's. */
#define LIBRARIES "@(common|steamapps|drive_c|program files*|games|downloads|desktop)"

struct finding
{
    const char *system;
    struct file_name file;
};

static bool matches(const char *name, const char *pattern)
{
    return !fnmatch(pattern, name, FNM_EXTMATCH | FNM_CASEFOLD);
}

/* Returns whether there are folders below that depth. */
static bool search_to(const char *folder, int depth, unsigned int *budget, struct finding *finding)
{
    struct file_name root = name_file("%s", folder);
    FTS *tree = fts_open((char *[]){root.text, NULL},
                         FTS_PHYSICAL | FTS_COMFOLLOW | FTS_NOCHDIR | FTS_NOSTAT, NULL);
    bool has_more = false;
    FTSENT *entry;

    while (tree && !finding->system && *budget && (entry = fts_read(tree)))
    {
        if (entry->fts_level < depth)
            continue;
        --*budget;
        has_more |= entry->fts_info == FTS_D;
        fts_set(tree, entry, FTS_SKIP);
        for (size_t i = 0; i < ARRAY_SIZE(systems); ++i)
        {
            if (matches(entry->fts_name, systems[i].pattern))
                *finding = (struct finding){systems[i].name, name_file("%s", entry->fts_path)};
        }
    }
    if (tree)
        fts_close(tree);
    return has_more;
}

/* Level by level, so that the budget goes to the likely places first. */
static void search(const char *folder, int deepest, struct finding *finding)
{
    unsigned int budget = MOST_ENTRIES;

    for (int depth = 1; depth <= deepest && search_to(folder, depth, &budget, finding);)
        ++depth;
}

static bool is_library(const char *folder)
{
    const char *home = getenv("HOME");

    return !strcmp(folder, "/") || (home && !strcmp(folder, home)) ||
           matches(last_component(folder), LIBRARIES);
}

/* Windows finds each component in any letter case. */
static struct file_name follow_drive(const struct invocation *invocation, const char *program)
{
    struct file_name rest = name_file("%s", program + strlen("C:"));
    struct file_name path =
        name_file("%s/dosdevices/%c:", invocation_prefix(invocation).text, tolower(program[0]));
    char *state;

    for (const char *part = strtok_r(rest.text, "\\/", &state); part;
         part = strtok_r(NULL, "\\/", &state))
    {
        DIR *listing = opendir(path.text);
        const struct dirent *entry;

        while ((entry = folder_next(listing)) && !is_same_name(entry->d_name, part))
            ;
        path = name_file("%s/%s", path.text, entry ? entry->d_name : part);
        folder_close(listing);
    }
    return path;
}

static void search_around(const struct invocation *invocation, struct finding *finding)
{
    const char *program = invocation->program;
    const struct file_name given = matches(program, "[a-z]:[\\\\/]*")
                                       ? follow_drive(invocation, program)
                                       : name_file("%s", program);
    struct file_name folder;

    if (!file_exists(given.text) && !file_exists(name_file("%s.exe", given.text).text))
        return;
    if (!realpath(folder_of(given.text).text, folder.text))
        return;
    search(folder.text, is_library(folder.text) ? 1 : DEPTH_BELOW, finding);
    for (int level = 0; level < LEVELS_ABOVE && !is_library(folder.text); ++level)
    {
        folder = folder_of(folder.text);
        if (!is_library(folder.text))
            search(folder.text, 1, finding);
    }
}

bool anticheat_allows(const struct invocation *invocation)
{
    const char *root = invocation_variable(invocation, "STEAM_COMPAT_INSTALL_PATH");
    const char *allow = invocation_variable(invocation, ALLOW);
    struct finding finding = {0};
    wchar_t wide[32];

    if (allow && swprintf(wide, ARRAY_SIZE(wide), L"%s", allow) > 0 &&
        spelling_switch(wide) == SWITCH_ON)
        return true;
    search_around(invocation, &finding);
    if (root && *root && !is_library(root))
        search(root, DEPTH_BELOW, &finding);
    return !finding.system ||
           warn("This game has %s (%s), which may ban you for d3dloss. " ALLOW "=1 overrides this.",
                finding.system, finding.file.text);
}
