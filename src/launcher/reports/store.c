#include "launcher/reports/store.h"

#include "launcher/common/output.h"
#include "launcher/reports/notify.h"

#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define MOST_SESSIONS 50
#define MOST_BYTES (16L << 20)

struct file_name store_folder_for(const char *session)
{
    folder_create(state_folder("reports").text);
    return name_file("%s/%s", state_folder("reports").text, session);
}

struct file_name store_expand(const char *setting)
{
    static const char *const names[] = {"~/", "$HOME/", "${HOME}/"};
    const char *home = getenv("HOME");

    for (size_t i = 0; home && i < ARRAY_SIZE(names); ++i)
    {
        if (!strncmp(setting, names[i], strlen(names[i])))
            return name_file("%s/%s", home, setting + strlen(names[i]));
    }
    return name_file("%s", setting);
}

/* Two removals may fall within one tick of the file system's clock. */
static bool is_later(const struct stored_report *a, const struct stored_report *b)
{
    if (a->time.tv_sec != b->time.tv_sec)
        return a->time.tv_sec > b->time.tv_sec;
    if (a->time.tv_nsec != b->time.tv_nsec)
        return a->time.tv_nsec > b->time.tv_nsec;
    return strverscmp(a->file.text, b->file.text) > 0;
}

void store_find_latest_in(const char *folder, struct stored_report *latest)
{
    DIR *listing = opendir(folder);
    const struct dirent *entry;

    while ((entry = folder_next(listing)))
    {
        struct stored_report found = {.file = name_file("%s/%s", folder, entry->d_name)};
        struct stat status;

        if (fnmatch("*.d3dloss-*.json", entry->d_name, 0) || stat(found.file.text, &status))
            continue;
        found.time = status.st_mtim;
        if (is_later(&found, latest))
            *latest = found;
    }
    folder_close(listing);
}

void store_find_latest(struct stored_report *latest)
{
    const struct file_name all = state_folder("reports");
    DIR *listing = opendir(all.text);
    const struct dirent *entry;

    while ((entry = folder_next(listing)))
        store_find_latest_in(name_file("%s/%s", all.text, entry->d_name).text, latest);
    folder_close(listing);
}

long store_recovery_ms(const char *report)
{
    const size_t stem = strlen(report) - (has_ending(report, ".json") ? strlen(".json") : 0);
    const struct contents note = file_read(name_file("%.*s.recovered", (int)stem, report).text);
    const long ms = note.data ? labs(strtol(note.data, NULL, 10)) : -1;

    free(note.data);
    return ms;
}

void store_point_to_loss(const char *folder, time_t since, const char *game)
{
    struct stored_report latest = {0};

    store_find_latest_in(folder, &latest);
    if (!latest.file.text[0] || latest.time.tv_sec < since ||
        store_recovery_ms(latest.file.text) >= 0)
        return;
    if (since)
        warn("%s lost its GPU and did not recover. To see why, run: d3dloss report \"%s\"", game,
             folder);
    else
        warn("%s lost its GPU and did not recover. To see why, run: d3dloss report", game);
    notify_of_loss(game, since != 0);
}

/* Deletes the files that are beyond the budget, such as a log that has grown for days. */
static void prune_folder(const char *folder, long *budget)
{
    DIR *listing = opendir(folder);
    const struct dirent *entry;

    while ((entry = folder_next(listing)))
    {
        const struct file_name file = name_file("%s/%s", folder, entry->d_name);
        struct stat status;

        if (lstat(file.text, &status))
            continue;
        if (status.st_size > *budget)
            unlink(file.text);
        else
            *budget -= status.st_size;
    }
    folder_close(listing);
    rmdir(folder); /* only if it is empty */
}

static int is_visible(const struct dirent *entry)
{
    return entry->d_name[0] != '.';
}

/* A session's name begins with its time. */
void store_prune(void)
{
    const struct file_name all = state_folder("reports");
    struct dirent **entries = NULL;
    const int count = scandir(all.text, &entries, is_visible, alphasort);
    long budget = MOST_BYTES;

    for (int i = count - 1; i >= 0; --i)
    {
        const struct file_name folder = name_file("%s/%s", all.text, entries[i]->d_name);

        if (count - i > MOST_SESSIONS)
            folder_remove(folder.text);
        else
            prune_folder(folder.text, &budget);
        free(entries[i]);
    }
    free(entries);
}
