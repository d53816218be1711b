/* The thunks that commands.h describes. */
#include "vulkan/shield/commands.h"

    .text

#ifdef __x86_64__

#define SYMBOL(name) name
#define ADDRESS(name) name(%rip)
#define POINTER_SIZE 8

/* eax is the thunk's number. */
filter:
    mov %ecx, %r10d
    shr $4, %r10d
    and $(GUARD_BUCKETS - 1), %r10d
    lea guarded_buffer_counts(%rip), %r11
    cmpl $0, (%r11, %r10, 4)
    jne redirect
    lea command_targets(%rip), %r10
    jmp *(%r10, %rax, 8)

/* The first four arguments are in registers, and some are floats. */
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
    mov %rax, %rcx
    mov 32(%rsp), %rdx
    mov 40(%rsp), %r8
    mov 48(%rsp), %r9
    movq 56(%rsp), %xmm1
    movq 64(%rsp), %xmm2
    movq 72(%rsp), %xmm3
    mov 80(%rsp), %rax
    lea command_targets(%rip), %r10
    mov (%r10, %rax, 8), %rax
    add $104, %rsp
    rex.W jmp *%rax
    .seh_endproc

#else

#define SYMBOL(name) _##name
#define ADDRESS(name) _##name
#define POINTER_SIZE 4

/* eax is the thunk's number. All arguments are on the stack. */
filter:
    mov 4(%esp), %ecx
    shr $4, %ecx
    and $(GUARD_BUCKETS - 1), %ecx
    cmpl $0, _guarded_buffer_counts(, %ecx, 4)
    je 1f
    push %eax
    push %eax
    push 12(%esp)
    call _commands_redirect
    add $8, %esp
    mov %eax, 8(%esp)
    pop %eax
1:  jmp *_command_targets(, %eax, 4)

#endif

    .globl SYMBOL(command_thunks)
    .balign COMMAND_THUNK_SIZE
SYMBOL(command_thunks):
    .set number, 0
    .rept COMMAND_THUNK_COUNT
    cmpl $0, ADDRESS(guarded_gpu_count)
    jne 1f
    jmp *ADDRESS(command_targets + POINTER_SIZE * number)
1:  mov $number, %eax
    jmp filter
    .balign COMMAND_THUNK_SIZE
    .set number, number + 1
    .endr
