/* The exports that are passed on untouched. They jump rather than call, because the backends
 * disagree on the parameters of some: D3D11CoreCreateDevice has 6 in Wine and 10 in DXVK. */
#include "exports/table.h"

#define E_NOTIMPL 0x80004001

#ifdef __x86_64__

/* rax points to the export's record. None of these exports takes a float. */
    .text
    .seh_proc pass_on
pass_on:
    sub $72, %rsp
    .seh_stackalloc 72
    .seh_endprologue
    mov %rcx, 32(%rsp)
    mov %rdx, 40(%rsp)
    mov %r8, 48(%rsp)
    mov %r9, 56(%rsp)
    mov %rax, %rcx
    call export_resolve
    mov 32(%rsp), %rcx
    mov 40(%rsp), %rdx
    mov 48(%rsp), %r8
    mov 56(%rsp), %r9
    test %rax, %rax
    jz 1f
    add $72, %rsp
    rex.W jmp *%rax
1:  mov $E_NOTIMPL, %eax
    add $72, %rsp
    ret
    .seh_endproc

.macro pass name, bytes
    .globl \name
    .balign 16
\name:
    lea export_\name(%rip), %rax
    jmp pass_on
.endm

#else

    .text
.macro pass name, bytes
    .globl _\name\()@\bytes
    .balign 16
_\name\()@\bytes:
    push $_export_\name
    call _export_resolve
    add $4, %esp
    test %eax, %eax
    jz 1f
    jmp *%eax
1:  mov $E_NOTIMPL, %eax
    ret $\bytes
.endm

#endif

#define PASS(name, bytes, ordinal) pass name, bytes;
#define SKIP(name, bytes, ordinal)
D3D11_EXPORTS(SKIP, PASS)
D3D12_EXPORTS(SKIP, PASS)
DXGI_EXPORTS(SKIP, PASS)
