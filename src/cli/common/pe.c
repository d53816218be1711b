#include "cli/common/pe.h"

#include <string.h>

/* Offsets are 64-bit, so that sums of the file's 32-bit fields cannot wrap. */
#define NOWHERE (UINT64_C(1) << 62)

/* Sizes and field offsets, from Microsoft's "PE Format". */
enum
{
    DOS_NEW_HEADER = 60,
    DOS_SIZE = 64,
    COFF_MACHINE = 4,
    COFF_SECTION_COUNT = 6,
    COFF_OPTIONAL_SIZE = 20,
    COFF_FLAGS = 22,
    COFF_SIZE = 24,
    OPTIONAL_DIRECTORIES_32 = 96,
    OPTIONAL_DIRECTORIES_64 = 112,
    DIRECTORY_SIZE = 8,
    SECTION_ADDRESS = 12,
    SECTION_RAW_SIZE = 16,
    SECTION_RAW_OFFSET = 20,
    SECTION_SIZE = 40,
    EXPORT_NAME_COUNT = 24,
    EXPORT_NAMES = 32,
    IMPORT_NAME = 12,
    IMPORT_SIZE = 20,
    DELAY_IMPORT_NAME = 4,
    DELAY_IMPORT_SIZE = 32,
    CLR_FLAGS = 16,
};

enum directory
{
    DIRECTORY_EXPORT = 0,
    DIRECTORY_IMPORT = 1,
    DIRECTORY_DELAY_IMPORT = 13,
    DIRECTORY_CLR = 14,
};

#define MAGIC_32 0x10b
#define MAGIC_64 0x20b
#define FLAG_DLL 0x2000
#define CLR_IL_ONLY 1U
#define CLR_32_BIT_REQUIRED 2U
/* The loader's limit. It also bounds the time that a look-up takes. */
#define MAX_SECTIONS 96

static bool holds(const struct pe *pe, uint64_t offset, uint64_t length)
{
    return offset <= pe->size && length <= pe->size - offset;
}

/* Gives zero outside the file. */
static uint32_t number_at(const struct pe *pe, uint64_t offset, unsigned int length)
{
    uint32_t value = 0;

    if (!holds(pe, offset, length))
        return 0;
    while (length--)
        value = value << 8 | pe->data[offset + length];
    return value;
}

static bool has_bytes(const struct pe *pe, uint64_t offset, const char *bytes, size_t length)
{
    return holds(pe, offset, length) && !memcmp(pe->data + offset, bytes, length);
}

static bool has_string(const struct pe *pe, uint64_t offset, const char *string)
{
    return has_bytes(pe, offset, string, strlen(string) + 1);
}

static bool has_string_in_any_case(const struct pe *pe, uint64_t offset, const char *lower)
{
    const size_t size = strlen(lower) + 1;

    if (!holds(pe, offset, size))
        return false;
    for (size_t i = 0; i < size; ++i)
    {
        const int byte = pe->data[offset + i];

        if ((byte >= 'A' && byte <= 'Z' ? byte - 'A' + 'a' : byte) != lower[i])
            return false;
    }
    return true;
}

/* Follows the relative virtual address that is stored at "field" to an offset in the file. */
static uint64_t follow(const struct pe *pe, uint64_t field)
{
    const uint32_t address = number_at(pe, field, 4);

    for (uint64_t i = 0; address && i < pe->section_count; ++i)
    {
        const uint64_t section = pe->sections + i * SECTION_SIZE;
        const uint32_t start = number_at(pe, section + SECTION_ADDRESS, 4);

        if (address >= start && address - start < number_at(pe, section + SECTION_RAW_SIZE, 4))
            return (uint64_t)number_at(pe, section + SECTION_RAW_OFFSET, 4) + (address - start);
    }
    return NOWHERE;
}

static uint64_t find_directory(const struct pe *pe, enum directory index)
{
    if ((uint32_t)index >= pe->directory_count)
        return NOWHERE;
    return follow(pe, pe->directories + (uint64_t)index * DIRECTORY_SIZE);
}

static bool holds_sections(const struct pe *pe)
{
    if (!holds(pe, pe->sections, (uint64_t)pe->section_count * SECTION_SIZE))
        return false;
    for (uint64_t i = 0; i < pe->section_count; ++i)
    {
        const uint64_t section = pe->sections + i * SECTION_SIZE;

        /* Only its start: some linkers and packers drop the last section's padding. */
        if (number_at(pe, section + SECTION_RAW_SIZE, 4) &&
            !holds(pe, number_at(pe, section + SECTION_RAW_OFFSET, 4), 1))
            return false;
    }
    return true;
}

const char *pe_parse(struct pe *pe, const void *data, size_t size)
{
    uint64_t coff, optional;
    uint32_t magic, clr_flags;

    *pe = (struct pe){.data = data, .size = size};
    if (!has_bytes(pe, 0, "MZ", 2))
        return size ? "it does not start with \"MZ\"" : "it is empty";
    coff = number_at(pe, DOS_NEW_HEADER, 4);
    if (!has_bytes(pe, coff, "PE\0\0", 4))
        return "it has no PE header";

    optional = coff + COFF_SIZE;
    pe->sections = optional + number_at(pe, coff + COFF_OPTIONAL_SIZE, 2);
    pe->section_count = number_at(pe, coff + COFF_SECTION_COUNT, 2);
    if (pe->section_count > MAX_SECTIONS)
        return "it has too many sections";
    if (!holds_sections(pe))
        return "it is cut short";

    magic = number_at(pe, optional, 2);
    pe->directories =
        optional + (magic == MAGIC_64 ? OPTIONAL_DIRECTORIES_64 : OPTIONAL_DIRECTORIES_32);
    if ((magic != MAGIC_32 && magic != MAGIC_64) || pe->directories > pe->sections)
        return "its optional header is damaged";
    pe->directory_count = number_at(pe, pe->directories - 4, 4);
    if (pe->directory_count > (pe->sections - pe->directories) / DIRECTORY_SIZE)
        pe->directory_count = (uint32_t)((pe->sections - pe->directories) / DIRECTORY_SIZE);

    pe->machine = (uint16_t)number_at(pe, coff + COFF_MACHINE, 2);
    pe->is_dll = number_at(pe, coff + COFF_FLAGS, 2) & FLAG_DLL;
    pe->is_wines = has_string(pe, DOS_SIZE, "Wine builtin DLL") ||
                   has_string(pe, DOS_SIZE, "Wine placeholder DLL");
    clr_flags = number_at(pe, find_directory(pe, DIRECTORY_CLR) + CLR_FLAGS, 4);
    pe->is_any_cpu = pe->machine == PE_MACHINE_X32 &&
                     (clr_flags & (CLR_IL_ONLY | CLR_32_BIT_REQUIRED)) == CLR_IL_ONLY;
    return NULL;
}

bool pe_exports(const struct pe *pe, const char *name)
{
    const uint64_t directory = find_directory(pe, DIRECTORY_EXPORT);
    uint32_t count = number_at(pe, directory + EXPORT_NAME_COUNT, 4);

    for (uint64_t entry = follow(pe, directory + EXPORT_NAMES); count && holds(pe, entry, 4);
         entry += 4, --count)
    {
        if (has_string(pe, follow(pe, entry), name))
            return true;
    }
    return false;
}

/* "field" is that of the name in the first descriptor. */
static bool lists_dll(const struct pe *pe, uint64_t field, unsigned int stride, const char *dll)
{
    for (; number_at(pe, field, 4); field += stride)
    {
        if (has_string_in_any_case(pe, follow(pe, field), dll))
            return true;
    }
    return false;
}

bool pe_imports(const struct pe *pe, const char *dll)
{
    return lists_dll(pe, find_directory(pe, DIRECTORY_IMPORT) + IMPORT_NAME, IMPORT_SIZE, dll) ||
           lists_dll(pe, find_directory(pe, DIRECTORY_DELAY_IMPORT) + DELAY_IMPORT_NAME,
                     DELAY_IMPORT_SIZE, dll);
}
