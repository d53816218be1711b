/* Reads the little that we need from the bytes of a PE file. It is portable, and trusts nothing. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define PE_MACHINE_X32 0x014c
#define PE_MACHINE_X64 0x8664

struct pe
{
    uint16_t machine;
    bool is_dll;
    bool is_wines;   /* one of Wine's built-in modules, or a placeholder for one */
    bool is_any_cpu; /* a .NET program that runs as 64-bit where it can, whatever "machine" says */

    /* The rest is the reader's own. */
    const uint8_t *data;
    size_t size;
    uint64_t directories, sections;
    uint32_t directory_count, section_count;
};

/* Returns null, or what is wrong as a clause. The bytes must outlive "pe". */
const char *pe_parse(struct pe *pe, const void *data, size_t size);
bool pe_exports(const struct pe *pe, const char *name);
/* At load time or delayed. "dll" is in lower case, and matches any. */
bool pe_imports(const struct pe *pe, const char *dll);
