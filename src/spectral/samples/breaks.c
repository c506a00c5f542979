#include "spectral/samples/breaks.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static Break shifted(Break edge, int shift) {
  edge.place += shift;
  edge.before += shift;
  edge.after += shift;
  return edge;
}

static Break in_first_period(const Samples *samples, Break edge) {
  return shifted(edge, -samples->count * (int)floor(edge.place / samples->count));
}

int breaks_rank(const Breaks *breaks, double place) {
  int low = 0, high = breaks->count;
  while (low < high) {
    int middle = (low + high) / 2;
    if (breaks->items[middle].place <= place) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  return low;
}

Break breaks_at(const Samples *samples, const Breaks *breaks, int n) {
  int turns = n < 0 ? -1 : n >= breaks->count;
  return shifted(breaks->items[n - turns * breaks->count], turns * samples->count);
}

Stretch breaks_piece(const Samples *samples, const Breaks *breaks, int n, bool cyclic) {
  int count = samples->count;
  if (cyclic && !breaks->count) return (Stretch){-count, 2 * count};
  return (Stretch){n > 0 || cyclic ? breaks_at(samples, breaks, n - 1).after : 0,
                   n < breaks->count || cyclic ? breaks_at(samples, breaks, n).before : count - 1};
}

bool breaks_have_room(const Samples *samples, const Breaks *breaks, Break edge, int margin) {
  if (!breaks->count) return true;
  edge = in_first_period(samples, edge);
  Stretch piece = breaks_piece(samples, breaks, breaks_rank(breaks, edge.place), true);
  return edge.before >= piece.first + margin && edge.after <= piece.last - margin;
}

CentraStatus breaks_add(const Samples *samples, Breaks *breaks, Break edge) {
  if (breaks->count == breaks->capacity) {
    Break *items = realloc(breaks->items, (2 * (size_t)breaks->capacity + 8) * sizeof *items);
    if (!items) return FAIL("out of memory while listing edges");
    breaks->items = items;
    breaks->capacity = 2 * breaks->capacity + 8;
  }
  edge = in_first_period(samples, edge);
  int n = breaks_rank(breaks, edge.place);
  memmove(breaks->items + n + 1, breaks->items + n, (size_t)(breaks->count++ - n) * sizeof edge);
  breaks->items[n] = edge;
  return CENTRA_OK;
}
