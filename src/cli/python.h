/* Drawing is done by the Python scripts of this folder, which are compiled into the program. */
#ifndef CENTRA_CLI_PYTHON_H
#define CENTRA_CLI_PYTHON_H

#include "cli/command.h"

/* Runs a script, such as "plot.py", to its end. The script prints its own messages, and exits
 * with a CentraStatus. */
CentraStatus python_run(const char *script, Arguments arguments);

#endif
