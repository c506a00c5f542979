#include "cli/python.h"

static CentraStatus execute(Arguments arguments) { return python_run("plot.py", arguments); }

const Command plot_command = {
    .name = "plot",
    .usage = "DIR|SNAPSHOT [options]",
    .summary = "draw a snapshot, or a film of a run",
    .execute = execute,
};
