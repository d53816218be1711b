/* The thunks that thunks.h describes. */
#include "vulkan/shield/thunks.h"

    .text

#ifdef __x86_64__

#define SYMBOL(name) name
#define ADDRESS(name) name(%rip)
#define POINTER_SIZE 8

/* Leaves the zero flag set unless the first argument may be a watched handle. */
.macro filter
    mov %ecx, %eax
    and $(WATCH_BUCKETS - 1) << 4, %eax
    shr $2, %eax
    lea watch_counts(%rip), %r10
    cmpl $0, (%r10, %rax)
.endm

/* eax is the thunk's number. The first four arguments are in registers, and some are floats. */
    .seh_proc redirect
redirect:
    sub $104, %rsp
    .seh_stackalloc 104
    .seh_endprologue
    mov %rdx, 32(%rsp)
    mov %r8, 40(%rsp)
    mov %r9, 48(%rsp)
    movq %xmm1, 56(%rsp)
    movq %xmm2, 64(%rsp)
    movq %xmm3, 72(%rsp)
    mov %rax, 80(%rsp)
    mov %eax, %edx
    call commands_redirect
    test %rax, %rax
    jnz 1f
    add $104, %rsp
    ret
1:  mov %rax, %rcx
    mov 32(%rsp), %rdx
    mov 40(%rsp), %r8
    mov 48(%rsp), %r9
    movq 56(%rsp), %xmm1
    movq 64(%rsp), %xmm2
    movq 72(%rsp), %xmm3
    mov 80(%rsp), %rax
    lea thunk_targets(%rip), %r10
    mov (%r10, %rax, 8), %rax
    add $104, %rsp
    rex.W jmp *%rax
    .seh_endproc

#else

#define SYMBOL(name) _##name
#define ADDRESS(name) _##name
#define POINTER_SIZE 4

.macro filter
    mov 4(%esp), %eax
    and $(WATCH_BUCKETS - 1) << 4, %eax
    shr $2, %eax
    cmpl $0, _watch_counts(%eax)
.endm

/* eax is the thunk's number. All arguments are on the stack. */
redirect:
    push %eax
    push %eax
    push 12(%esp)
    call _commands_redirect
    add $8, %esp
    mov %eax, 8(%esp)
    pop %eax
    jmp *_thunk_targets(, %eax, 4)

#endif

    .globl SYMBOL(thunk_code)
    .balign THUNK_SIZE
SYMBOL(thunk_code):
    .set number, 0
    .rept THUNK_COUNT
    cmpl $0, ADDRESS(watch_total)
    jne 2f
1:  jmp *ADDRESS(thunk_targets + POINTER_SIZE * number)
2:  filter
    je 1b
    mov $number, %eax
    jmp redirect
    .balign THUNK_SIZE
    .set number, number + 1
    .endr
