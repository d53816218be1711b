/* Turns a list of up to ten types into parameters and arguments, for tables of methods. They are
 * numbered backwards, so the last one is always a1. */
#pragma once

#define PARAMETERS(...) BY_COUNT(PARAMETERS_, __VA_ARGS__)(__VA_ARGS__)
#define ARGUMENTS(...) EACH_ARGUMENT(, __VA_ARGS__)
/* f(a3), f(a2), f(a1) */
#define EACH_ARGUMENT(f, ...) BY_COUNT(ARGUMENTS_, __VA_ARGS__)(f)

#define BY_COUNT(stem, ...)                                                                    \
    PICK_ELEVENTH(__VA_ARGS__, stem##10, stem##9, stem##8, stem##7, stem##6, stem##5, stem##4, \
                  stem##3, stem##2, stem##1, none)
#define PICK_ELEVENTH(t1, t2, t3, t4, t5, t6, t7, t8, t9, t10, picked, ...) picked

#define PARAMETERS_1(type) type a1
#define PARAMETERS_2(type, ...) type a2, PARAMETERS_1(__VA_ARGS__)
#define PARAMETERS_3(type, ...) type a3, PARAMETERS_2(__VA_ARGS__)
#define PARAMETERS_4(type, ...) type a4, PARAMETERS_3(__VA_ARGS__)
#define PARAMETERS_5(type, ...) type a5, PARAMETERS_4(__VA_ARGS__)
#define PARAMETERS_6(type, ...) type a6, PARAMETERS_5(__VA_ARGS__)
#define PARAMETERS_7(type, ...) type a7, PARAMETERS_6(__VA_ARGS__)
#define PARAMETERS_8(type, ...) type a8, PARAMETERS_7(__VA_ARGS__)
#define PARAMETERS_9(type, ...) type a9, PARAMETERS_8(__VA_ARGS__)
#define PARAMETERS_10(type, ...) type a10, PARAMETERS_9(__VA_ARGS__)

#define ARGUMENTS_1(f) f(a1)
#define ARGUMENTS_2(f) f(a2), ARGUMENTS_1(f)
#define ARGUMENTS_3(f) f(a3), ARGUMENTS_2(f)
#define ARGUMENTS_4(f) f(a4), ARGUMENTS_3(f)
#define ARGUMENTS_5(f) f(a5), ARGUMENTS_4(f)
#define ARGUMENTS_6(f) f(a6), ARGUMENTS_5(f)
#define ARGUMENTS_7(f) f(a7), ARGUMENTS_6(f)
#define ARGUMENTS_8(f) f(a8), ARGUMENTS_7(f)
#define ARGUMENTS_9(f) f(a9), ARGUMENTS_8(f)
#define ARGUMENTS_10(f) f(a10), ARGUMENTS_9(f)
