/* Built with MPICH's compiler, against a vbam that was built with Open MPI's. */
#include <vbam_mpi.h>

#include "check.h"

int main(int argc, char **argv) {
  vbam_sampler *sampler;
  MPI_Init(&argc, &argv);
  OK(vbam_create(2, &sampler));
  FAILS(vbam_set_mpi(sampler, MPI_COMM_WORLD), VBAM_INVALID, "This program uses MPICH");
  CHECK(strstr(vbam_last_error(), "built with Open MPI"));
  OK(vbam_free(sampler));
  return MPI_Finalize();
}
