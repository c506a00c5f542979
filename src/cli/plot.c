#include "cli/python.h"

static CentraStatus execute(Arguments arguments) { return python_run("plot.py", arguments); }

const Command plot_command = {
    .name = "plot",
    .usage = "DIR|SNAPSHOT|CSV ... [options]",
    .summary = "draw snapshots, a film, a history or gauges",
    .execute = execute,
};
