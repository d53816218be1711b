executable('cost', 'cost.c', dependencies: harness_dep)
executable('latency', 'latency.c', dependencies: harness_dep)
executable('startup', 'startup.c', dependencies: cases_dep)
executable('draws', 'draws.c', dependencies: harness_dep)
