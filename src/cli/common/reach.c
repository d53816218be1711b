#include "cli/common/reach.h"

#include "cli/common/file.h"
#include "cli/common/image.h"
#include "cli/common/record.h"

#define MAX_DEPTH 4
/* The exe may lie at the top of a whole disk. */
#define MAX_FOLDERS 256

struct search
{
    struct path folders[MAX_FOLDERS];
    unsigned int depths[MAX_FOLDERS];
    size_t count;
};

static bool ends_with(const WCHAR *name, const WCHAR *extension)
{
    const WCHAR *dot = wcsrchr(name, L'.');

    return dot && !_wcsicmp(dot, extension);
}

/* In the game's own folder, its DLLs count too: an engine is often one. */
static bool draws(const struct path *file, unsigned int depth)
{
    struct image image;

    if (!ends_with(file->text, L".exe") && (depth || !ends_with(file->text, L".dll")))
        return false;
    image = image_inspect(file);
    return image.imports_direct3d && image.kind != IMAGE_FRONT;
}

/* Also adds the subfolders to the search. */
static bool find_in_folder(struct search *search, size_t index, struct path *file)
{
    const struct path *folder = &search->folders[index];
    const struct path pattern = file_in(folder, L"*", L"");
    const unsigned int depth = search->depths[index];
    WIN32_FIND_DATAW found;
    HANDLE listing = FindFirstFileW(pattern.text, &found);
    bool is_found = false;

    if (listing == INVALID_HANDLE_VALUE)
        return false;
    do
    {
        *file = file_in(folder, found.cFileName, L"");
        if (!(found.dwFileAttributes & FILE_ATTRIBUTE_DIRECTORY))
        {
            is_found = draws(file, depth);
        }
        else if (found.cFileName[0] != L'.' && depth < MAX_DEPTH && search->count < MAX_FOLDERS &&
                 wcslen(file->text) <= LONGEST_FOLDER)
        {
            search->folders[search->count] = *file;
            search->depths[search->count++] = depth + 1;
        }
    } while (!is_found && FindNextFileW(listing, &found));
    FindClose(listing);
    return is_found;
}

bool reach_find_real_game(const struct target *target, struct path *real)
{
    static struct search search;

    if (!target->game || target->is_linked)
        return false;
    search.folders[0] = target->places[0].folder;
    search.count = 1;
    for (size_t i = 0; i < search.count; ++i)
    {
        if (find_in_folder(&search, i, real))
            return i && !record_exists(&search.folders[i]);
    }
    return false;
}
