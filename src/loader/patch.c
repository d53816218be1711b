#include "loader/patch.h"

#include "base/os.h"

#include <stdatomic.h>

/* Keeps one thread from restoring a page's protection while another writes to it. */
static struct lock protection_lock;

static bool is_on_one_page(const struct patch *a, const struct patch *b)
{
    const uintptr_t page_size = 4096;

    return (uintptr_t)a->slot / page_size == (uintptr_t)b->slot / page_size;
}

static bool patch_page(const struct patch *first, const struct patch *end)
{
    const DWORD executable =
        PAGE_EXECUTE | PAGE_EXECUTE_READ | PAGE_EXECUTE_READWRITE | PAGE_EXECUTE_WRITECOPY;
    _Atomic any_function *target = (_Atomic any_function *)(uintptr_t)first->slot;
    MEMORY_BASIC_INFORMATION page;
    DWORD protection;
    bool is_writable;

    lock_acquire(&protection_lock);
    is_writable =
        VirtualQuery(target, &page, sizeof(page)) &&
        VirtualProtect(target, sizeof(*target),
                       page.Protect & executable ? PAGE_EXECUTE_READWRITE : PAGE_READWRITE,
                       &protection);
    if (is_writable)
    {
        for (const struct patch *patch = first; patch < end; ++patch)
            *(_Atomic any_function *)(uintptr_t)patch->slot = patch->value;
        VirtualProtect(target, sizeof(*target), protection, &protection);
    }
    lock_release(&protection_lock);
    return is_writable;
}

/* Changing a page's protection is what takes time, so neighbours share one change. */
bool patch_slots(const struct patch *patches, size_t count)
{
    const struct patch *first = patches;
    bool all_done = true;

    for (size_t i = 1; i <= count; ++i)
    {
        if (i < count && is_on_one_page(first, &patches[i]))
            continue;
        all_done &= patch_page(first, &patches[i]);
        first = &patches[i];
    }
    return all_done;
}

static const void *at(HMODULE module, uintptr_t offset)
{
    return (const char *)module + offset;
}

/* The loader has walked these tables before us, so they are sound. */
bool patch_imports(HMODULE module, import_chooser choose, HMODULE argument)
{
    const IMAGE_DOS_HEADER *dos = at(module, 0);
    const IMAGE_NT_HEADERS *nt = at(module, (uintptr_t)dos->e_lfanew);
    const DWORD table =
        nt->OptionalHeader.DataDirectory[IMAGE_DIRECTORY_ENTRY_IMPORT].VirtualAddress;
    bool all_done = true;

    for (const IMAGE_IMPORT_DESCRIPTOR *dll = at(module, table); table && dll->Name; ++dll)
    {
        const IMAGE_THUNK_DATA *names = at(module, dll->OriginalFirstThunk);
        const any_function *slots = at(module, dll->FirstThunk);

        for (size_t i = 0; dll->OriginalFirstThunk && names[i].u1.AddressOfData; ++i)
        {
            const IMAGE_IMPORT_BY_NAME *import;
            any_function replacement;

            if (IMAGE_SNAP_BY_ORDINAL(names[i].u1.Ordinal))
                continue;
            import = at(module, names[i].u1.AddressOfData);
            replacement = choose((const char *)import->Name, argument);
            if (replacement && replacement != slots[i])
                all_done &= patch_slots(&(struct patch){&slots[i], replacement}, 1);
        }
    }
    return all_done;
}
