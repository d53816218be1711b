#include "com/forward.h"

#define THUNK_SIZE 32

    .text
    .balign THUNK_SIZE
thunks:
    .set slot, 0
    .rept FORWARD_SLOTS
#ifdef __x86_64__
    mov 8(%rcx), %rcx
    mov (%rcx), %rax
    jmp *8 * slot(%rax)
#else
    mov 4(%esp), %eax
    mov 4(%eax), %eax
    mov %eax, 4(%esp)
    mov (%eax), %eax
    jmp *4 * slot(%eax)
#endif
    .balign THUNK_SIZE
    .set slot, slot + 1
    .endr

#ifdef __x86_64__
#define SYMBOL forward_vtable
#define POINTER .quad
#else
#define SYMBOL _forward_vtable
#define POINTER .long
#endif

    .section .rdata, "dr"
    .balign 8
    .globl SYMBOL
SYMBOL:
    .set slot, 0
    .rept FORWARD_SLOTS
    POINTER thunks + THUNK_SIZE * slot
    .set slot, slot + 1
    .endr
