#include "spectral/transforms/line_modes.h"

#include <centra/kernels/elementary.h>
#include <fftw3.h>
#include <math.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#include "spectral/transforms/fft.h"

static bool is_periodic(const LineModes *modes) { return modes->ends[0] == END_PERIODIC; }

static fftw_r2r_kind kind_of(const LineModes *modes, int back) {
  static const fftw_r2r_kind by_ends[2][2][2] = {
      [END_EVEN] = {[END_EVEN] = {FFTW_REDFT10, FFTW_REDFT01}, [END_ODD] = {FFTW_REDFT11, FFTW_REDFT11}},
      [END_ODD] = {[END_EVEN] = {FFTW_RODFT11, FFTW_RODFT11}, [END_ODD] = {FFTW_RODFT10, FFTW_RODFT01}}};
  if (is_periodic(modes)) return back ? FFTW_HC2R : FFTW_R2HC;
  return by_ends[modes->ends[0]][modes->ends[1]][back];
}

CentraStatus line_modes_create(int count, const LineEnd ends[2], LineModes *modes) {
  const unsigned flags = fft_plan_flags() | FFTW_DESTROY_INPUT;
  *modes = (LineModes){count, {ends[0], ends[1]}};
  TRY(ALLOCATE(modes->spare, 2 * (size_t)count));
  for (int back = 0; back < 2; back++) {
    modes->plans[back] =
        fftw_plan_r2r_1d(count, modes->spare, modes->spare + count, kind_of(modes, back), flags);
    if (!modes->plans[back]) return FAIL("FFTW cannot plan a transform of %d values", count);
  }
  return CENTRA_OK;
}

void line_modes_free(LineModes *modes) {
  for (int back = 0; back < 2; back++) {
    if (modes->plans[back]) fftw_destroy_plan(modes->plans[back]);
  }
  free(modes->spare);
}

/* One line at a time, as the plan for a batch would depend on its size. FFTW reads with strides, which is
 * slow outside the cache, so it works on a copy. */
static void transform(const LineModes *modes, fftw_plan plan, int lines, double *values) {
  for (int line = 0; line < lines; line++, values += modes->count) {
    memcpy(modes->spare, values, (size_t)modes->count * sizeof *values);
    fftw_execute_r2r(plan, modes->spare, values);
  }
}

void line_modes_analyse(const LineModes *modes, int lines, double *values) {
  transform(modes, modes->plans[0], lines, values);
}

void line_modes_synthesise(const LineModes *modes, int lines, double *values) {
  transform(modes, modes->plans[1], lines, values);
}

double line_modes_gain(const LineModes *modes) { return (is_periodic(modes) ? 1.0 : 2.0) * modes->count; }

double line_modes_eigenvalue(const LineModes *modes, int k) {
  const int odd_ends = (modes->ends[0] == END_ODD) + (modes->ends[1] == END_ODD);
  const double waves = is_periodic(modes) ? fmin(k, modes->count - k) : 0.5 * k + 0.25 * odd_ends,
               chord = 2 * centra_sin(M_PI * waves / modes->count);
  return chord * chord;
}
