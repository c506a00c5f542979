#include "base/nearest.h"

#include <stdio.h>
#include <string.h>

#include "base/text.h"

enum { LONGEST = 64 };

static int least(int a, int b) { return a < b ? a : b; }

/* Edit distance over the first LONGEST characters, ignoring case; a swap of neighbours counts once. */
static int edit_distance(const char *a, const char *b) {
  int rows = (int)strnlen(a, LONGEST), columns = (int)strnlen(b, LONGEST),
      cost[LONGEST + 1][LONGEST + 1] = {{0}};
  for (int i = 0; i <= rows; i++) {
    for (int j = 0; j <= columns; j++) {
      cost[i][j] = i + j;
      if (!i || !j) continue;
      int replace = cost[i - 1][j - 1] + (lower_case(a[i - 1]) != lower_case(b[j - 1]));
      cost[i][j] = least(replace, least(cost[i - 1][j], cost[i][j - 1]) + 1);
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        cost[i][j] = least(cost[i][j], cost[i - 2][j - 2] + 1);
      }
    }
  }
  return cost[rows][columns];
}

void nearest_offer(Nearest *nearest, const char *candidate) {
  int distance = edit_distance(nearest->word, candidate);
  if (!nearest->best[0] || distance < nearest->distance) {
    snprintf(nearest->best, sizeof nearest->best, "%s", candidate);
    nearest->distance = distance;
  }
  size_t used = strlen(nearest->offered);
  if (used + strlen(candidate) + 3 > sizeof nearest->offered) return;
  snprintf(nearest->offered + used, sizeof nearest->offered - used, "%s%s", used ? ", " : "", candidate);
}
