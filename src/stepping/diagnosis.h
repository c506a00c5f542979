/* What users are told about a step that failed, or about a fixed step that is too long. All is collective. */
#ifndef CENTRA_STEPPING_DIAGNOSIS_H
#define CENTRA_STEPPING_DIAGNOSIS_H

#include "stepping/control.h"

/* Each returns CENTRA_FAILED. The first wraps the message of the attempt. */
CentraStatus report_blow_up(Solver *solver, const Attempt *attempt);
CentraStatus report_fast_wave(const Solver *solver, double dt);
CentraStatus report_fast_term(const Solver *solver, const Verdict *verdict, double dt);

/* Fails if an attempt has met diffusion that is clearly negative. */
CentraStatus check_diffusion_sign(const Solver *solver, const Attempt *attempt);

/* Before an attempt of a fixed length is accepted. `final` says that users will see its result. */
void review_fixed_step(Solver *solver, const Attempt *attempt, const Verdict *verdict, bool final);

void warn_of_repair(Solver *solver);

#endif
