/* A model that is itself parallel. Each group of two ranks shares the data and evaluates one
 * chain's points. vbam sees only the groups' leaders.
 *
 *   mpicc parallel_model.c $(pkg-config --cflags --libs vbam-mpi) -lm && mpirun -n 8 ./a.out */
#include <math.h>
#include <stdio.h>
#include <vbam_mpi.h>

enum { D = 2, GROUP_SIZE = 2, OBSERVATIONS = 10000 };

/* Collective in a group. The leader's point goes out, and the sum over all the data comes back.
 * Returns 0 once the leader has sent no point. */
static int evaluate_together(MPI_Comm group, const double *point, double *log_density) {
  double message[1 + D] = {point != NULL, point ? point[0] : 0, point ? point[1] : 0};
  MPI_Bcast(message, 1 + D, MPI_DOUBLE, 0, group);
  if (message[0] == 0) {
    return 0;
  }
  int rank, size;
  MPI_Comm_rank(group, &rank);
  MPI_Comm_size(group, &size);
  double mean = message[1], log_sd = message[2], precision = exp(-2 * log_sd), part = 0;
  for (int i = rank; i < OBSERVATIONS; i += size) {
    double residual = 3 + sin(i) - mean; /* Stands for this rank's share of the data. */
    part -= precision * residual * residual / 2 + log_sd;
  }
  MPI_Reduce(&part, log_density, 1, MPI_DOUBLE, MPI_SUM, 0, group);
  return 1;
}

static double log_density(const double *x, int dimension, void *group) {
  (void)dimension;
  double value = NAN;
  evaluate_together(*(MPI_Comm *)group, x, &value);
  return value;
}

static int lead(MPI_Comm leaders, MPI_Comm group) {
  int rank, groups;
  MPI_Comm_rank(leaders, &rank);
  MPI_Comm_size(leaders, &groups);
  char chains[16];
  snprintf(chains, sizeof chains, "%d", groups);

  vbam_sampler *sampler;
  double mean[D];
  vbam_create(D, &sampler);
  vbam_set_mpi(sampler, leaders);
  vbam_set(sampler, "chains", chains);
  vbam_set(sampler, "seed", "1");
  int status = vbam_run(sampler, log_density, &group);
  if (status == VBAM_OK) {
    status = vbam_get(sampler, "mean", mean, D);
  }
  if (status != VBAM_OK) {
    fprintf(stderr, "%s\n", vbam_last_error());
  } else if (rank == 0) {
    printf("The mean is %.3f.\n", mean[0]);
  }
  vbam_free(sampler);
  evaluate_together(group, NULL, NULL);
  return status;
}

int main(int argc, char **argv) {
  int rank, status = 0;
  MPI_Comm group, leaders;
  MPI_Init(&argc, &argv);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  int leads = rank % GROUP_SIZE == 0;
  MPI_Comm_split(MPI_COMM_WORLD, rank / GROUP_SIZE, rank, &group);
  MPI_Comm_split(MPI_COMM_WORLD, leads ? 0 : MPI_UNDEFINED, rank, &leaders);
  if (leads) {
    status = lead(leaders, group);
    MPI_Comm_free(&leaders);
  } else {
    while (evaluate_together(group, NULL, NULL)) {
      /* Until the leader's run is over. */
    }
  }
  MPI_Comm_free(&group);
  MPI_Finalize();
  return status;
}
