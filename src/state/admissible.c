#include "state/admissible.h"

bool segment_has_fault(const Field *state, Segment segment, const Physics *physics, double time) {
  double fault[PIECE];
  long faults = 0;
  field_apply(physics->kernels->fault, physics_at(physics, time), state, segment, fault, 0);
  for (int i = 0; i < segment.count; i++) faults += fault[i] != 0;
  return faults;
}

bool state_has_fault(const Field *state, const Physics *physics, double time) {
  EACH_SEGMENT(segment, state) {
    if (segment_has_fault(state, segment, physics, time)) return true;
  }
  return false;
}

typedef struct {
  const Physics *physics;
  double time;
  Fault fault;
} Search;

static bool has_fault(void *context, const Field *state, Segment segment) {
  Search *search = context;
  const int i =
      physics_find_fault(search->physics, segment_line(segment, physics_at(search->physics, search->time)),
                         field_values(state, segment, 0), segment.patch->stride, &search->fault);
  if (i >= 0) error_record("%s in %s", error_message(), segment_place(segment, i).text);
  return i >= 0;
}

CentraStatus state_check(const Field *state, const Physics *physics, double time, Fault *fault) {
  Search search = {physics, time};
  bool here;
  const CentraStatus status = field_find_failure(state, has_fault, &search, &here);
  int shared[2] = {here ? search.fault.field : -1, here && search.fault.undefined};
  MPI_Allreduce(MPI_IN_PLACE, shared, 2, MPI_INT, MPI_MAX, state->mesh->comm);
  *fault = (Fault){shared[0], shared[1]};
  return status;
}
