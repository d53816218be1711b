/* Runs the case that the argument names. Without one, lists the cases. */
#include "case.h"

#include <string.h>

static struct CMUnitTest cases[64];
static size_t case_count;

void case_add(const char *name, CMUnitTestFunction function)
{
    REQUIRE(case_count < ARRAY_SIZE(cases));
    cases[case_count++] = (struct CMUnitTest){.name = name, .test_func = function};
}

int main(int argc, char **argv)
{
    for (size_t i = 0; i < case_count; ++i)
    {
        const struct CMUnitTest chosen[] = {cases[i]};

        if (argc < 2)
            puts(cases[i].name);
        else if (!strcmp(argv[1], cases[i].name))
            return cmocka_run_group_tests(chosen, NULL, NULL);
    }
    return argc < 2 ? 0 : 2;
}
