#include "loader/patch.h"

#include "base/os.h"

#include <stdatomic.h>

/* Keeps one thread from restoring a page's protection while another writes to it. */
static struct lock protection_lock;

bool patch_slot(const any_function *slot, any_function value)
{
    const DWORD executable =
        PAGE_EXECUTE | PAGE_EXECUTE_READ | PAGE_EXECUTE_READWRITE | PAGE_EXECUTE_WRITECOPY;
    _Atomic any_function *target = (_Atomic any_function *)(uintptr_t)slot;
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
        *target = value;
        VirtualProtect(target, sizeof(*target), protection, &protection);
    }
    lock_release(&protection_lock);
    return is_writable;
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
                all_done &= patch_slot(&slots[i], replacement);
        }
    }
    return all_done;
}
