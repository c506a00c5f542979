#include "formula/peaks.h"

#include <stdlib.h>

#include "formula/calculus.h"
#include "formula/program.h"
#include "formula/structure.h"

/* Sizes from 2^-OCTAVES to 2^OCTAVES, and distances down to 2^-NEAR_OCTAVES of a constant. */
enum { OCTAVES = 100, PER_OCTAVE = 64, NEAR_OCTAVES = 32, NEAR_PER_OCTAVE = 4, MOST_CONSTANTS = 64 };
enum { MOST_PLACES = 1 + 4 * OCTAVES * PER_OCTAVE + 4 * MOST_CONSTANTS * NEAR_OCTAVES * NEAR_PER_OCTAVE };

typedef struct {
  Graph graph; /* of the formula alone */
  Formula root;
  Program *program;
  double *place, *value, *nodes; /* the last is scratch */
  int count;
} Scan;

/* Unlike exp2(), it does not depend on the C library. */
static double rung(int n, int per_octave) {
  return ldexp(1 + 1.0 * (n % per_octave) / per_octave, n / per_octave);
}

static int by_value(const void *a, const void *b) {
  const double x = *(const double *)a, y = *(const double *)b;
  return (x > y) - (x < y);
}

/* In order, and symmetric about 0. */
static void lay_out(Scan *scan) {
  double *sizes = scan->value;
  int count = 0, constants = 0;
  for (int n = 0; n < 2 * OCTAVES * PER_OCTAVE; n++) sizes[count++] = ldexp(rung(n, PER_OCTAVE), -OCTAVES);
  for (int n = 0; n < scan->graph.count && constants < MOST_CONSTANTS; n++) {
    double centre;
    if (!graph_is_constant(&scan->graph, n, &centre) || !isnormal(2 * centre)) continue;
    constants++;
    for (int m = 0; m < NEAR_OCTAVES * NEAR_PER_OCTAVE; m++) {
      const double distance = ldexp(rung(m, NEAR_PER_OCTAVE), -NEAR_OCTAVES);
      sizes[count++] = fabs(centre) * (1 - distance);
      sizes[count++] = fabs(centre) * (1 + distance);
    }
  }
  qsort(sizes, (size_t)count, sizeof *sizes, by_value);
  int distinct = 1;
  for (int n = 1; n < count; n++) {
    if (sizes[n] > sizes[distinct - 1] * (1 + 1e-12)) sizes[distinct++] = sizes[n];
  }
  for (int n = 0; n < distinct; n++)
    scan->place[distinct + 1 + n] = sizes[n], scan->place[distinct - 1 - n] = -sizes[n];
  scan->count = 2 * distinct + 1;
}

static double value_at(const Scan *scan, double place) {
  double value;
  program_evaluate_point(scan->program, (double[]){0, 0, 0, place}, &value);
  return value;
}

/* Whether the values fall by more than round-off on both sides of sample n, before they pass it. */
static bool stands_out(const Scan *scan, int n) {
  const double *value = scan->value;
  if (!(value[n] > value[n - 1] && value[n] >= value[n + 1])) return false;
  double *errors = scan->nodes + scan->graph.count;
  graph_round_off(&scan->graph, (double[]){0, 0, 0, scan->place[n]}, scan->nodes, errors);
  /* On a jump the estimate is the whole jump, so the least of it and a neighbour's counts. */
  const double own = errors[scan->root];
  graph_round_off(&scan->graph, (double[]){0, 0, 0, scan->place[n + 1]}, scan->nodes, errors);
  const double foot = isinf(value[n]) ? value[n] : value[n] - 2 * fmin(own, errors[scan->root]);
  int before = n - 1, after = n + 1;
  while (before > 0 && value[before] >= foot && value[before] < value[n]) before--;
  while (after < scan->count - 1 && value[after] >= foot && value[after] <= value[n]) after++;
  return value[before] < foot && value[after] < foot;
}

/* Halves the bracket round the highest value so far, which also climbs to the edge of a jump. */
static double climb(const Scan *scan, int n) {
  double best = scan->place[n], height = scan->value[n], ends[2] = {scan->place[n - 1], scan->place[n + 1]};
  for (int step = 0; step < 200; step++) {
    const int side = ends[1] - best > best - ends[0];
    const double trial = 0.5 * (best + ends[side]), value = value_at(scan, trial);
    if (value > height) {
      ends[!side] = best, best = trial, height = value;
    } else {
      ends[side] = trial;
    }
  }
  return best;
}

/* The factor by which the formula grows as a tiny distance from the place is halved: 2^p for distance^-p. */
static double growth_towards(const Scan *scan, double place) {
  const double distance = fmax(1e-11 * fabs(place), ldexp(1, -OCTAVES));
  double growth = 0;
  for (int side = -1; side <= 1; side += 2) {
    const double near = value_at(scan, place + side * distance),
                 far = value_at(scan, place + 2 * side * distance);
    if (far > 0) growth = fmax(growth, near / far);
  }
  return growth;
}

static void collect(const Scan *scan, Peaks *peaks) {
  for (int n = 1; n < scan->count - 1 && peaks->complete; n++) {
    if (!stands_out(scan, n)) continue;
    const double place = climb(scan, n), height = value_at(scan, place), growth = growth_towards(scan, place);
    if (growth > 1.9) continue;
    peaks->complete = growth < 1.01 && isfinite(height) && peaks->count < MOST_PEAKS;
    if (peaks->complete) peaks->place[peaks->count] = place, peaks->height[peaks->count++] = height;
  }
}

static CentraStatus sample(Scan *scan, const Graph *graph, Formula formula) {
  TRY(graph_substitute(graph, &formula, 1, (PerInput){0}, &scan->graph, &scan->root));
  TRY(program_create(&scan->graph, &scan->root, 1, &scan->program));
  TRY(ALLOCATE(scan->place, MOST_PLACES));
  TRY(ALLOCATE(scan->value, MOST_PLACES));
  TRY(ALLOCATE(scan->nodes, 2 * (size_t)scan->graph.count));
  lay_out(scan);
  program_evaluate_states(scan->program, (CentraLine){.count = scan->count}, scan->place, scan->value, 0);
  return CENTRA_OK;
}

CentraStatus graph_find_peaks(const Graph *graph, Formula formula, Peaks *peaks) {
  Scan scan = {0};
  *peaks = (Peaks){.complete = true};
  const CentraStatus status = sample(&scan, graph, formula);
  if (status == CENTRA_OK) collect(&scan, peaks);
  free(scan.place);
  free(scan.value);
  free(scan.nodes);
  program_destroy(scan.program);
  graph_free(&scan.graph);
  return status;
}
