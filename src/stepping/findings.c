#include "stepping/findings.h"

#include "base/parallel.h"

void findings_add(Findings *findings, StageReport report, bool input_admissible) {
  findings->wave_rate = fmax(findings->wave_rate, report.wave_rate);
  findings->slowing = fmax(findings->slowing, report.slowing);
  findings->discharge = fmax(findings->discharge, report.discharge);
  if (report.inadmissible || (report.bad_side && !input_admissible)) findings->inadmissible = 1;
  if (report.bad_side && input_admissible) findings->error = 1;
}

CentraStatus findings_share(const Space *space, Findings *findings) {
  const CentraStatus status = findings->error != 0 ? CENTRA_FAILED : CENTRA_OK;
  space_maximise(space, (double *)findings, sizeof *findings / sizeof(double));
  return findings->error != 0 ? parallel_agree(space->mesh->comm, status) : CENTRA_OK;
}
