/* Drawing is done by the Python package in python/centra, which is compiled into the program. */
#ifndef CENTRA_CLI_PYTHON_H
#define CENTRA_CLI_PYTHON_H

#include "cli/command.h"

/* Runs one of its modules, such as "plot.py", to its end. That prints its own messages, and exits
 * with a CentraStatus. */
CentraStatus python_run(const char *script, Arguments arguments);

#endif
