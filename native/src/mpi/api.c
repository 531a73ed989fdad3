/* vbam_set_mpi, for C and for Fortran. */
#include <stdint.h>

#include "family.h"
#include "mpi_group.h"
#include "vbam_mpi.h"

int vbam_set_mpi(vbam_sampler *sampler, MPI_Comm communicator) {
  /* A rank without a sampler still joins, and leaves at once, so that the others do not wait. */
  struct group *group = NULL;
  const char *message = mpi_family_mismatch();
  message = message != NULL ? message : mpi_group_open(communicator, &group);
  return vbam_internal_set_group(sampler, group, message);
}

/* The Fortran module's vbam_set_mpi. Its sampler is a derived type that holds only the pointer. */
void vbam_internal_set_mpi_fortran(vbam_sampler *const *sampler, int communicator, int *status) {
  int usable = mpi_family_mismatch() == NULL && mpi_is_running();
  *status = vbam_set_mpi(*sampler, usable ? MPI_Comm_f2c(communicator) : MPI_COMM_NULL);
}

/* The same for a program with 8-byte integers, whose MPI may or may not have them too. */
void vbam_internal_set_mpi_fortran_4_8(vbam_sampler *const *sampler, int communicator,
                                       int64_t *status) {
  int code;
  vbam_internal_set_mpi_fortran(sampler, communicator, &code);
  *status = code;
}

void vbam_internal_set_mpi_fortran_8_8(vbam_sampler *const *sampler, int64_t communicator,
                                       int64_t *status) {
  vbam_internal_set_mpi_fortran_4_8(sampler, (int)communicator, status);
}
