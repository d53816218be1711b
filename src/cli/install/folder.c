#include "cli/install/folder.h"

#include "cli/common/dlls.h"
#include "cli/common/file.h"
#include "cli/common/image.h"
#include "cli/common/output.h"
#include "cli/common/record.h"

/* The files that go with one DLL's name. All but the first are in the saved folder. */
struct slot
{
    struct path live;
    struct path saved;    /* the original, which the front calls */
    struct path kept;     /* a DLL of ours that was there first, as a linked game's d3dloss.dll */
    struct path staged;   /* ours, on its way to "live" */
    struct path spare;    /* a clone of "live", on its way to "saved" or "kept" */
    enum image_kind kind; /* of "live" */
    bool is_original;     /* "live" is for a front to stand before */
};

static struct slot find_slot(const struct path *folder, enum our_dll dll)
{
    const struct path saved = record_folder(folder);
    struct slot slot = {
        .live = file_in(folder, dll_files[dll], L""),
        .saved = file_in(&saved, dll_files[dll], L""),
        .kept = file_in(&saved, dll_files[dll], L".kept"),
        .staged = file_in(&saved, dll_files[dll], L".new"),
        .spare = file_in(&saved, dll_files[dll], L".spare"),
    };

    slot.kind = image_inspect(&slot.live).kind;
    slot.is_original = dll != OUR_CORE && slot.kind != IMAGE_MISSING && slot.kind != IMAGE_FRONT;
    return slot;
}

static bool check_slot(const struct slot *slot, uint16_t machine)
{
    const struct image image = image_inspect(&slot->live);

    if (image.kind == IMAGE_UNUSABLE)
        return image_fail(&slot->live, &image);
    if (image.kind != IMAGE_MISSING && machine && image.machine != machine)
        return fail("%s is a %s DLL, and the %s one would break the programs that use it.",
                    UTF8(slot->live.text), machine_name(image.machine), machine_name(machine));
    /* Without a machine this is for a removal, which leaves another tool's DLL alone. */
    return ((!machine && slot->is_original) || file_check_replaceable(&slot->live)) &&
           file_check_replaceable(&slot->saved);
}

bool folder_check(const struct place *place)
{
    const struct path saved = record_folder(&place->folder);

    if (!record_check(&place->folder))
        return false;
    for (enum our_dll dll = OUR_CORE; dll < OUR_DLL_COUNT; ++dll)
    {
        const struct slot slot = find_slot(&place->folder, dll);

        if (!check_slot(&slot, place->machine))
            return false;
    }
    return file_check_folder_writable(&place->folder) &&
           (!path_exists(&saved) || file_check_folder_writable(&saved));
}

bool folder_prepare(const struct path *folder, const struct path *source)
{
    const struct path saved = record_folder(folder);
    const bool is_first = !record_exists(folder);

    folder_tidy(folder);
    if (!path_exists(&saved) && !CreateDirectoryW(saved.text, NULL))
        return fail_to("create", saved.text, GetLastError());
    for (enum our_dll dll = OUR_CORE; dll < OUR_DLL_COUNT; ++dll)
    {
        const struct path ours = file_in(source, dll_files[dll], L"");
        const struct slot slot = find_slot(folder, dll);
        const bool is_kept = is_first && slot.kind != IMAGE_MISSING && !slot.is_original;

        if (!file_copy(&ours, &slot.staged) ||
            ((slot.is_original || is_kept) && !file_clone(&slot.live, &slot.spare)) ||
            (is_kept && !file_move(&slot.spare, &slot.kept)))
            return false;
    }
    return true;
}

/* Another tool has put its DLL over our front, so the original that we saved is out of date. It
 * is set aside unless there is another copy: the live one, or the one that Wine keeps. */
static bool retire_saved(const struct slot *slot)
{
    struct path aside;
    unsigned int number = 0;

    if (!path_exists(&slot->saved))
        return true;
    if (file_equals(&slot->saved, &slot->live) ||
        image_inspect(&slot->saved).kind == IMAGE_WINES_DLL)
        return file_delete(&slot->saved);
    do
    {
        aside = slot->saved;
        wsprintfW(aside.text + wcslen(aside.text), L".old%u", ++number);
    } while (path_exists(&aside));
    if (!file_move(&slot->saved, &aside))
        return false;
    say("Something has replaced %s since the last install. The DLL from before that is kept as %s.",
        UTF8(slot->live.text), UTF8(aside.text));
    return true;
}

bool folder_commit(const struct path *folder, const WCHAR *game)
{
    if (!record_write(folder) || (game && !record_add_game(folder, game)))
        return false;
    for (enum our_dll dll = OUR_CORE; dll < OUR_DLL_COUNT; ++dll)
    {
        const struct slot slot = find_slot(folder, dll);

        if (slot.is_original && !(retire_saved(&slot) && file_move(&slot.spare, &slot.saved)))
            return false;
        if (!file_move(&slot.staged, &slot.live))
            return false;
        if (slot.is_original && slot.kind != IMAGE_WINES_DLL)
            say("Calls go on to the %s that was there, now %s.", UTF8(dll_files[dll]),
                UTF8(slot.saved.text));
    }
    return true;
}

static bool restore_slot(const struct slot *slot)
{
    if (slot->is_original)
        return retire_saved(slot);
    if (path_exists(&slot->saved))
        return file_move(&slot->saved, &slot->live);
    /* The kept file outlives the record, or a second run would take the live one for ours. */
    if (path_exists(&slot->kept))
        return file_clone(&slot->kept, &slot->spare) && file_move(&slot->spare, &slot->live);
    return file_delete(&slot->live);
}

bool folder_restore(const struct path *folder)
{
    for (int dll = OUR_DLL_COUNT - 1; dll >= OUR_CORE; --dll)
    {
        const struct slot slot = find_slot(folder, (enum our_dll)dll);

        if (!restore_slot(&slot))
            return false;
    }
    return record_remove_games(folder) && record_delete(folder);
}

void folder_tidy(const struct path *folder)
{
    const struct path saved = record_folder(folder);
    const bool is_installed = record_exists(folder);

    for (enum our_dll dll = OUR_CORE; dll < OUR_DLL_COUNT; ++dll)
    {
        const struct slot slot = find_slot(folder, dll);

        file_delete(&slot.staged);
        file_delete(&slot.spare);
        if (!is_installed)
            file_delete(&slot.kept);
    }
    if (is_installed)
        return;
    record_delete(folder);
    RemoveDirectoryW(saved.text); /* only if it is empty */
}

bool folder_has_front(const struct path *folder)
{
    for (enum our_dll dll = OUR_FIRST_FRONT; dll < OUR_DLL_COUNT; ++dll)
    {
        if (find_slot(folder, dll).kind == IMAGE_FRONT)
            return true;
    }
    return false;
}
