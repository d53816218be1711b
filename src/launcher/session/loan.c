#include "launcher/session/loan.h"

#include "base/text.h"
#include "cli/common/pe.h"
#include "launcher/common/files.h"
#include "launcher/common/output.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

/* Ends the name of a memo that says that there was no file. */
#define NONE ".none"
/* Wine loads its own DLL for a file that has these words after the DOS header. */
#define PLACEHOLDER_MARK "Wine placeholder DLL"
#define PLACEHOLDER_OFFSET 64
/* wineboot does the renames in this file whenever a prefix starts, and then calls it ".bak". */
#define BOOT_SCRIPT "wininit"

static const char *const dll_files[] = {"d3dloss.dll", "dxgi.dll", "d3d11.dll", "d3d12.dll"};
static const char *const system_folders[] = {"system32", "syswow64"};

/* The files that go with one DLL's name. */
struct slot
{
    struct file_name live, live_memo;
    struct file_name saved, saved_memo; /* what a front calls; a lasting install may have one */
};

enum owner
{
    OWNER_NOBODY, /* missing, or cut short by a power cut */
    OWNER_US,
    OWNER_OTHER,
};

static struct slot find_slot(const char *system, enum our_dll dll)
{
    return (struct slot){
        name_file("%s/%s", system, dll_files[dll]),
        name_file("%s/" LOAN_FOLDER "/%s", system, dll_files[dll]),
        name_file("%s/" SAVED_FOLDER "/%s", system, dll_files[dll]),
        name_file("%s/" LOAN_FOLDER "/%s.saved", system, dll_files[dll]),
    };
}

static bool is_link(const char *path)
{
    struct stat status;

    return !lstat(path, &status) && S_ISLNK(status.st_mode);
}

static enum owner find_owner(const char *front)
{
    const struct contents contents = file_read(front);
    enum owner owner = OWNER_NOBODY;
    struct pe pe;

    if (contents.data && !pe_parse(&pe, contents.data, contents.size))
        owner = pe_exports(&pe, FRONT_MARKER) ? OWNER_US : OWNER_OTHER;
    else if (is_link(front))
        owner = OWNER_OTHER; /* it may lead somewhere within the game's container */
    free(contents.data);
    return owner;
}

static bool delete_file(const char *path)
{
    return !unlink(path) || errno == ENOENT || warn_errno("delete", path);
}

/* A file system without hard links has no symbolic ones either. */
static bool clone_file(const char *from, const char *to)
{
    return delete_file(to) && (!link(from, to) || file_copy(from, to));
}

/* The first memo stands. */
static bool remember(const struct file_name *file, const struct file_name *memo)
{
    const struct file_name none = name_file("%s" NONE, memo->text);

    if (file_exists(memo->text) || file_exists(none.text))
        return true;
    return file_exists(file->text) ? clone_file(file->text, memo->text)
                                   : file_write(none.text, "", 0);
}

static bool put_back(const struct file_name *file, const struct file_name *memo)
{
    const struct file_name none = name_file("%s" NONE, memo->text);

    delete_file(name_file("%s.d3dloss-new", file->text).text);
    if (file_exists(none.text))
        return delete_file(file->text) && delete_file(none.text);
    /* A rename between two links to one file leaves both. */
    return !file_exists(memo->text) ||
           ((!rename(memo->text, file->text) || warn_errno("put back", file->text)) &&
            delete_file(memo->text));
}

static bool write_placeholder(const char *front, const char *path)
{
    const struct contents contents = file_read(front);
    bool is_done;

    if (!contents.data)
        is_done = warn_errno("read", front);
    else if (contents.size < PLACEHOLDER_OFFSET + sizeof(PLACEHOLDER_MARK))
        is_done = warn("%s is damaged.", front);
    else
    {
        memcpy(contents.data + PLACEHOLDER_OFFSET, PLACEHOLDER_MARK, sizeof(PLACEHOLDER_MARK));
        is_done = file_write(path, contents.data, contents.size);
    }
    free(contents.data);
    return is_done;
}

/* Our overrides would wake an unused DXVK, so the front gets what Wine would have loaded. */
static bool save_original(const struct slot *slot, const char *front, enum fate fate)
{
    struct file_name target = {""};

    if (!delete_file(slot->saved.text) || fate == FATE_DISABLED)
        return fate == FATE_DISABLED;
    if (fate == FATE_BUILTIN)
        return write_placeholder(front, slot->saved.text);
    if (readlink(slot->live.text, target.text, sizeof(target.text) - 1) < 0)
        return clone_file(slot->live.text, slot->saved.text);
    return !symlink(name_file("%s%s", target.text[0] == '/' ? "" : "../", target.text).text,
                    slot->saved.text) ||
           warn_errno("create", slot->saved.text);
}

static bool lend_front(const struct slot *slot, const char *front, enum fate fate)
{
    const enum owner owner = find_owner(slot->live.text);

    /* If the launcher has written over an earlier loan, its new DLL is the one to keep. */
    if (owner == OWNER_OTHER &&
        !(clone_file(slot->live.text, slot->live_memo.text) &&
          remember(&slot->saved, &slot->saved_memo) && save_original(slot, front, fate)))
        return false;
    return !file_exists(slot->live_memo.text) || file_copy(front, slot->live.text);
}

static bool lend_to_folder(const char *system, const char *source, const uint32_t *fates)
{
    const struct slot core = find_slot(system, OUR_CORE);

    if (!folder_create(folder_of(core.live_memo.text).text) ||
        !folder_create(folder_of(core.saved.text).text) || !remember(&core.live, &core.live_memo) ||
        !file_copy(name_file("%s/%s", source, dll_files[OUR_CORE]).text, core.live.text))
        return false;
    for (enum our_dll dll = OUR_FIRST_FRONT; dll < OUR_DLL_COUNT; ++dll)
    {
        const struct slot slot = find_slot(system, dll);

        if (!lend_front(&slot, name_file("%s/%s", source, dll_files[dll]).text,
                        (enum fate)fates[dll]))
            return false;
    }
    return true;
}

static bool restore_folder(const char *system)
{
    const struct slot core = find_slot(system, OUR_CORE);

    for (enum our_dll dll = OUR_FIRST_FRONT; dll < OUR_DLL_COUNT; ++dll)
    {
        const struct slot slot = find_slot(system, dll);

        if (find_owner(slot.live.text) == OWNER_OTHER && !delete_file(slot.live_memo.text))
            return false;
        if (!put_back(&slot.live, &slot.live_memo) || !put_back(&slot.saved, &slot.saved_memo))
            return false;
    }
    if (!put_back(&core.live, &core.live_memo))
        return false;
    rmdir(folder_of(core.saved.text).text); /* only if it is empty */
    folder_remove(folder_of(core.live_memo.text).text);
    return true;
}

static struct file_name boot_script_copy(const char *windows)
{
    return name_file("%s/system32/" LOAN_FOLDER "/" BOOT_SCRIPT, windows);
}

/* An installer may have written the file, or added to ours. */
static void remove_boot_script(const char *windows)
{
    static const char *const extensions[] = {"ini", "bak"};
    const struct contents ours = file_read(boot_script_copy(windows).text);

    for (size_t i = 0; ours.data && i < ARRAY_SIZE(extensions); ++i)
    {
        const struct file_name path = name_file("%s/" BOOT_SCRIPT ".%s", windows, extensions[i]);
        const struct contents found = file_read(path.text);

        if (found.data && !strcmp(found.data, ours.data))
            delete_file(path.text);
        free(found.data);
    }
    free(ours.data);
}

/* False for a symbolic link: Wine would move the file that it points to. */
static bool add_renames(struct text *script, const char *windows, const char *system)
{
    for (int dll = OUR_DLL_COUNT - 1; dll >= OUR_CORE; --dll)
    {
        const struct slot slot =
            find_slot(name_file("%s/%s", windows, system).text, (enum our_dll)dll);
        const char *name = dll_files[dll];

        if (is_link(slot.live_memo.text))
            return false;
        if (file_exists(slot.live_memo.text))
            text_printf(script, "C:\\windows\\%s\\%s=C:\\windows\\%s\\" LOAN_FOLDER "\\%s\r\n",
                        system, name, system, name);
    }
    return true;
}

static void write_boot_script(const char *windows)
{
    const struct file_name path = name_file("%s/" BOOT_SCRIPT ".ini", windows);
    char buffer[2048];
    struct text script = TEXT_IN(buffer);

    text_printf(&script, "[rename]\r\n");
    for (size_t i = 0; i < ARRAY_SIZE(system_folders); ++i)
    {
        if (!add_renames(&script, windows, system_folders[i]))
            return;
    }
    if (!file_exists(path.text) &&
        file_write(boot_script_copy(windows).text, buffer, script.length) &&
        file_write(path.text, buffer, script.length))
        file_flush(path.text);
}

static bool lend(const struct session_event *ready, const char *windows)
{
    const struct file_name package = package_folder();

    for (size_t i = 0; i < ARRAY_SIZE(system_folders); ++i)
    {
        const struct file_name system = name_file("%s/%s", windows, system_folders[i]);
        const struct file_name source =
            name_file("%s/%s", package.text, ready->is_64_bit && !i ? "x64" : "x32");

        /* A Wine without 32-bit support may still make the second folder. */
        if ((!i || file_exists(find_slot(system.text, OUR_DXGI).live.text)) &&
            !lend_to_folder(system.text, source.text, ready->fates))
            return false;
    }
    return true;
}

/* A lock on the Windows folder guards each change. Each user of the loan has a shared one on
 * system32, which goes with its process. */
int loan_begin(const struct session_event *ready, const char *windows, bool ends_at_boot)
{
    const int guard = folder_lock(windows, LOCK_EX);
    const int hold = guard < 0 ? -1 : folder_lock(name_file("%s/system32", windows).text, LOCK_SH);
    bool is_lent = hold >= 0 || warn_errno("lock", windows);

    if (is_lent)
        remove_boot_script(windows);
    if ((is_lent = is_lent && lend(ready, windows)) && ends_at_boot)
        write_boot_script(windows);
    if (guard >= 0)
        close(guard);
    if (is_lent || hold < 0)
        return hold;
    close(hold);
    loan_end(windows);
    return -1;
}

static enum loan_end restore(const char *windows)
{
    enum loan_end end = LOAN_ABSENT;

    remove_boot_script(windows);
    for (size_t i = 0; i < ARRAY_SIZE(system_folders) && end != LOAN_STUCK; ++i)
    {
        const struct file_name system = name_file("%s/%s", windows, system_folders[i]);

        if (file_exists(name_file("%s/" LOAN_FOLDER, system.text).text))
            end = restore_folder(system.text) ? LOAN_ENDED : LOAN_STUCK;
    }
    return end;
}

enum loan_end loan_end(const char *windows)
{
    const int guard = folder_lock(windows, LOCK_EX);
    enum loan_end end;
    int hold;

    if (guard < 0)
        return LOAN_ABSENT;
    if ((hold = folder_lock(name_file("%s/system32", windows).text, LOCK_EX | LOCK_NB)) < 0)
    {
        end = errno == EWOULDBLOCK ? LOAN_IN_USE : LOAN_ABSENT;
    }
    else
    {
        end = restore(windows);
        close(hold);
    }
    close(guard);
    return end;
}
