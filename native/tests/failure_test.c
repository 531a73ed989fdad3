/* A standard normal density that fails or hangs beyond 8 sds, where only the search goes. */
#include <fenv.h>
#include <math.h>
#include <unistd.h>

#include "check.h"
#include "gaussian.h"

struct model {
  vbam_sampler *sampler;
  enum { FAILING, SPINNING, SLEEPING } fault;
  double reach, first_fault[2];
  long calls, faults;
  long failing_call, last_working_call;
};

static double density(const double *x, int d, void *context) {
  struct model *model = context;
  model->calls++;
  CHECK(d == 2 && fegetround() == FE_UPWARD);
  if (model->calls == model->failing_call ||
      (model->last_working_call > 0 && model->calls > model->last_working_call)) {
    OK(vbam_fail(model->sampler, "no licence"));
  }
  /* Each hang costs seconds, so it is kept to the first such point. */
  if (fmax(fabs(x[0]), fabs(x[1])) > model->reach) {
    if (model->faults++ == 0) {
      memcpy(model->first_fault, x, sizeof model->first_fault);
    }
    volatile int hangs =
        model->fault != FAILING && x[0] == model->first_fault[0] && x[1] == model->first_fault[1];
    while (hangs) {
      if (model->fault == SLEEPING) {
        sleep(100);
      }
    }
    if (model->fault == FAILING) {
      OK(vbam_fail(model->sampler, "the solver diverged"));
    }
  }
  return -(x[0] * x[0] + x[1] * x[1]) / 2;
}

static void batch(const double *points, int count, int d, double *values, void *context) {
  for (int k = 0; k < count; k++) {
    values[k] = density(points + k * d, d, context);
  }
}

static int run(struct model *model, int batched) {
  model->sampler = SAMPLER(2, "seed=1", "quiet=true");
  fesetround(FE_UPWARD);
  return batched ? vbam_run_batch(model->sampler, batch, model)
                 : vbam_run(model->sampler, density, model);
}

static void check_ends_right(struct model model, int batched) {
  OK(run(&model, batched));
  CHECK(model.faults > 0);
  CHECK(strstr(fetch_text(model.sampler, "warnings"), "do not touch the posterior"));
  double mean[2] = {0}, error[2] = {0}, sd[2] = {0}, ess[2] = {0};
  OK(vbam_get(model.sampler, "mean", mean, 2));
  OK(vbam_get(model.sampler, "mcse_mean", error, 2));
  OK(vbam_get(model.sampler, "sd", sd, 2));
  OK(vbam_get(model.sampler, "ess_tail", ess, 2));
  for (int i = 0; i < 2; i++) {
    CHECK(fabs(mean[i]) < 4.5 * error[i] && fabs(sd[i] - 1) < 4.5 / sqrt(ess[i]));
  }
  OK(vbam_free(model.sampler));
}

static void far_out_it_loses_only_its_points(void) {
  check_ends_right((struct model){.fault = FAILING, .reach = 8}, 0);
  check_ends_right((struct model){.fault = FAILING, .reach = 8}, 1);
}

static void an_endless_loop_is_given_up(void) {
  check_ends_right((struct model){.fault = SPINNING, .reach = 8}, 0);
}

static void an_endless_sleep_is_given_up(void) {
  check_ends_right((struct model){.fault = SLEEPING, .reach = 8}, 1);
}

static void check_fails(struct model model, const char *message) {
  FAILS(run(&model, 0), VBAM_FAILED, message);
  CHECK(model.reach < 8 || model.calls < 200);
  OK(vbam_free(model.sampler));
}

static void in_the_posterior_it_ends_the_run(void) {
  check_fails((struct model){.fault = FAILING, .reach = 2.5}, "the solver diverged");
}

static void a_failure_that_is_not_the_points_ends_the_start(void) {
  check_fails((struct model){.reach = INFINITY, .failing_call = 20}, "no licence");
  check_fails((struct model){.reach = INFINITY, .last_working_call = 20}, "no licence");
}

int main(int argc, char **argv) {
  static const struct test tests[] = {
      TEST(far_out_it_loses_only_its_points),
      TEST(an_endless_loop_is_given_up),
      TEST(an_endless_sleep_is_given_up),
      TEST(in_the_posterior_it_ends_the_run),
      TEST(a_failure_that_is_not_the_points_ends_the_start),
  };
  return run_test(tests, COUNT(tests), argv[argc > 0]);
}
