/* Calibration from a host program: one constant, seen twice with an sd of 1, under a standard
 * normal prior. Its posterior has the mean 1 and the variance 1/3. */
#include <math.h>
#include <unistd.h>

#include "check.h"
#include "gaussian.h"

static vbam_sampler *calibration(void) {
  static const char *const tables[][2] = {{"priors", "name,prior\nlevel,normal(0, 1)\n"},
                                          {"observations", "value,sd\n1,1\n2,1\n"}};
  vbam_sampler *sampler = SAMPLER(1, "quiet=true", "seed=1");
  for (int k = 0; k < COUNT(tables); k++) {
    char path[64];
    snprintf(path, sizeof path, "%s-%d.csv", tables[k][0], (int)getpid());
    FILE *file = fopen(path, "w");
    CHECK(file != NULL && fputs(tables[k][1], file) >= 0 && fclose(file) == 0);
    OK(vbam_set(sampler, tables[k][0], path));
  }
  return sampler;
}

static void simulate(const double *x, int d, double *outputs, int count, void *calls) {
  CHECK(d == 1 && count == 2);
  outputs[0] = outputs[1] = x[0];
  ++*(int *)calls;
}

static void differentiate(const double *x, int d, double *outputs, int count, void *calls) {
  CHECK(isfinite(x[0]) && d == 1 && count == 2);
  outputs[0] = outputs[1] = 1;
  ++*(int *)calls;
}

static void check_results(vbam_sampler *sampler) {
  double mean = 0, error = 0;
  size_t shape[3], length = 1;
  OK(vbam_get(sampler, "mean", &mean, 1));
  OK(vbam_get(sampler, "mcse_mean", &error, 1));
  CHECK(fabs(mean - 1) < 4.5 * error);
  OK(vbam_get_shape(sampler, "predictions", shape));
  CHECK(shape[0] == 4 && shape[1] > 100 && shape[2] == 2);
  OK(vbam_get_text(sampler, "warnings", NULL, 0, &length));
  CHECK(length == 0);
  OK(vbam_free(sampler));
}

static void a_simulator_may_offer_a_coarse_model_and_a_jacobian(void) {
  vbam_sampler *sampler = calibration();
  int fine = 0, coarse = 0, jacobians = 0;
  double evaluations = 0;
  OK(vbam_set_coarse(sampler, simulate, &coarse));
  OK(vbam_set_derivatives(sampler, differentiate, &jacobians));
  OK(vbam_run_simulator(sampler, simulate, &fine));
  OK(vbam_get(sampler, "evaluations", &evaluations, 1));
  CHECK(coarse > 0 && jacobians > 0 && evaluations == fine + jacobians);
  check_results(sampler);
}

static void tickets_take_predictions(void) {
  vbam_sampler *sampler = calibration();
  OK(vbam_set(sampler, "workers", "3"));
  double x = 0;
  for (int ticket = 0; ticket != VBAM_OVER;) {
    OK(vbam_take(sampler, &x, &ticket));
    if (ticket >= 0) {
      OK(vbam_derive(sampler, ticket, (double[]){x, x}, 2));
      OK(vbam_give(sampler, ticket, 0));
    }
  }
  check_results(sampler);
}

static void a_simulator_needs_observations(void) {
  vbam_sampler *sampler = SAMPLER(1, "quiet=true");
  int calls = 0;
  FAILS(vbam_run_simulator(sampler, simulate, &calls), VBAM_INVALID, "'observations'");
  OK(vbam_free(sampler));
}

int main(int argc, char **argv) {
  static const struct test tests[] = {
      TEST(a_simulator_may_offer_a_coarse_model_and_a_jacobian),
      TEST(tickets_take_predictions),
      TEST(a_simulator_needs_observations),
  };
  return run_test(tests, COUNT(tests), argc > 1 ? argv[1] : NULL);
}
