/* What the functions of vbam.h do. */
#include <math.h>
#include <pthread.h>

#include "check.h"
#include "gaussian.h"

#define SHORT "quiet=true", "seed=1", "chains=2", "warmup=200", "steps=100"

static void callback_gives_the_draws_of_java(void) {
  vbam_sampler *sampler = reference_sampler();
  OK(vbam_run(sampler, gaussian, NULL));
  check_reference_draws(sampler);
}

static void measured_batch(const double *points, int count, int d, double *values, void *largest) {
  *(int *)largest = count > *(int *)largest ? count : *(int *)largest;
  gaussian_batch(points, count, d, values, NULL);
}

static void batch_gives_the_draws_of_java(void) {
  vbam_sampler *sampler = reference_sampler();
  int largest = 0;
  OK(vbam_run_batch(sampler, measured_batch, &largest));
  CHECK(largest > 1);
  check_reference_draws(sampler);
}

static void ask_and_tell_give_the_draws_of_java(void) {
  vbam_sampler *sampler = reference_sampler();
  double points[7 * REFERENCE_DIMENSION], values[7];
  for (int round = 0;; round++) {
    int capacity = 1 + round % 7, count;
    OK(vbam_ask(sampler, points, capacity, &count));
    if (count == 0) {
      break;
    }
    CHECK(count <= capacity);
    gaussian_batch(points, count, REFERENCE_DIMENSION, values, NULL);
    OK(vbam_tell(sampler, values, count));
  }
  check_reference_draws(sampler);
}

static void *run_reference(void *unused) {
  callback_gives_the_draws_of_java();
  return unused;
}

static void samplers_run_at_once_on_several_threads(void) {
  pthread_t threads[3];
  for (int i = 0; i < COUNT(threads); i++) {
    CHECK(pthread_create(&threads[i], NULL, run_reference, NULL) == 0);
  }
  for (int i = 0; i < COUNT(threads); i++) {
    pthread_join(threads[i], NULL);
  }
}

struct countdown {
  vbam_sampler *sampler;
  long calls_left;
  const char *failure; /* Without one, the run is stopped. */
};

static double counting_down(const double *x, int d, void *context) {
  struct countdown *countdown = context;
  if (--countdown->calls_left == 0) {
    OK(countdown->failure == NULL ? vbam_stop(countdown->sampler)
                                  : vbam_fail(countdown->sampler, countdown->failure));
  }
  return gaussian(x, d, NULL);
}

static vbam_sampler *reference_in(const char *folder) {
  vbam_sampler *sampler = reference_sampler();
  OK(vbam_set(sampler, "out", folder));
  OK(vbam_set(sampler, "overwrite", "true"));
  return sampler;
}

static void check_resumes_to_reference(const char *folder) {
  vbam_sampler *sampler;
  OK(vbam_resume(REFERENCE_DIMENSION, folder, &sampler));
  OK(vbam_run(sampler, gaussian, NULL));
  check_reference_draws(sampler);
}

static long reference_evaluations(void) {
  vbam_sampler *sampler = reference_sampler();
  struct countdown countdown = {sampler, 0, NULL};
  double evaluations;
  OK(vbam_run(sampler, counting_down, &countdown));
  OK(vbam_get(sampler, "evaluations", &evaluations, 1));
  OK(vbam_free(sampler));
  CHECK(evaluations == -countdown.calls_left);
  return -countdown.calls_left;
}

static void a_stopped_run_resumes(void) {
  long total = reference_evaluations();
  const long moments[] = {10, total - 3000, total - 1000};
  for (int i = 0; i < COUNT(moments); i++) {
    struct countdown countdown = {reference_in("stopped"), moments[i], NULL};
    CHECK(vbam_run(countdown.sampler, counting_down, &countdown) == VBAM_INTERRUPTED);
    free(fetch(countdown.sampler, "draws", NULL));
    OK(vbam_free(countdown.sampler));
    check_resumes_to_reference("stopped");
  }
}

static void a_failed_run_resumes(void) {
  struct countdown countdown = {reference_in("failed"), reference_evaluations() - 100,
                                "the solver diverged at 5 \u00b5m"};
  FAILS(vbam_run(countdown.sampler, counting_down, &countdown), VBAM_FAILED, countdown.failure);
  CHECK(countdown.calls_left == 0);
  double mean[REFERENCE_DIMENSION];
  FAILS(vbam_get(countdown.sampler, "mean", mean, COUNT(mean)), VBAM_INVALID, "run failed");
  OK(vbam_free(countdown.sampler));
  check_resumes_to_reference("failed");
}

static void an_abandoned_run_resumes(void) {
  vbam_sampler *sampler = reference_in("abandoned");
  double point[REFERENCE_DIMENSION];
  for (int count, round = 0; round < 500; round++) {
    OK(vbam_ask(sampler, point, 1, &count));
    OK(vbam_tell(sampler, (double[]){gaussian(point, REFERENCE_DIMENSION, NULL)}, count));
  }
  OK(vbam_free(sampler));
  check_resumes_to_reference("abandoned");
}

static void a_failure_can_take_the_place_of_tell(void) {
  vbam_sampler *sampler = SAMPLER(2, SHORT);
  double point[2];
  int count;
  OK(vbam_ask(sampler, point, 1, &count));
  OK(vbam_fail(sampler, "no licence"));
  FAILS(vbam_ask(sampler, point, 1, &count), VBAM_FAILED, "no licence");
  CHECK(count == 0);
  OK(vbam_free(sampler));
}

static void a_spent_budget_is_not_converged(void) {
  vbam_sampler *sampler =
      SAMPLER(2, "seed=1", "warmup=200", "target-ess=1e6", "max-evaluations=9000");
  CHECK(vbam_run(sampler, gaussian, NULL) == VBAM_NOT_CONVERGED);
  CHECK(*vbam_last_error() && strcmp(vbam_last_error(), fetch_text(sampler, "message")) == 0);
  size_t count;
  free(fetch(sampler, "draws", &count));
  CHECK(count > 0);
  OK(vbam_free(sampler));
}

static double flat_in_box(const double *x, int d, void *first) {
  CHECK(d == 2 && x[0] > 1 && x[0] < 2 && x[1] > -30 && x[1] < -10);
  if (isnan(*(double *)first)) {
    *(double *)first = x[0];
  }
  return 0;
}

static void takes_names_bounds_and_a_start(void) {
  vbam_sampler *sampler = SAMPLER(2, "seed=3");
  OK(vbam_set_names(sampler, (const char *[]){"\u03c3", "depth"}, 2));
  OK(vbam_set_vector(sampler, "lower", (double[]){1, -30}, 2));
  OK(vbam_set_vector(sampler, "upper", (double[]){2, -10}, 2));
  OK(vbam_set_vector(sampler, "initial", (double[]){1.25, -11}, 2));
  double first = NAN, mean[2], error[2];
  OK(vbam_run(sampler, flat_in_box, &first));
  CHECK(fabs(first - 1.25) < 1e-12);
  OK(vbam_get(sampler, "mean", mean, 2));
  OK(vbam_get(sampler, "mcse_mean", error, 2));
  CHECK(fabs(mean[0] - 1.5) < 5 * error[0] && fabs(mean[1] + 20) < 5 * error[1]);
  CHECK(strstr(fetch_text(sampler, "summary"), "\u03c3"));
  OK(vbam_free(sampler));
}

static void matrices_are_row_major(void) {
  vbam_sampler *by_array = SAMPLER(2, SHORT, "method=vbam", "block=1");
  vbam_sampler *by_text = SAMPLER(2, SHORT, "method=vbam", "block=1", "h=1,0.5,0;0,1,0.25");
  OK(vbam_set_matrix(by_array, "h", (double[]){1, 0.5, 0, 0, 1, 0.25}, 2, 3));
  OK(vbam_run(by_array, gaussian, NULL));
  OK(vbam_run(by_text, gaussian, NULL));
  double a[4], b[4];
  OK(vbam_get(by_array, "proposal_covariance", a, 4));
  OK(vbam_get(by_text, "proposal_covariance", b, 4));
  CHECK(a[0] > 0 && memcmp(a, b, sizeof a) == 0);
  OK(vbam_free(by_array));
  OK(vbam_free(by_text));
}

static void results_have_their_shapes_and_agree(void) {
  vbam_sampler *sampler = SAMPLER(3, SHORT, "backend=ejml");
  OK(vbam_run(sampler, gaussian, NULL));
  size_t shape[3];
  OK(vbam_get_shape(sampler, "draws", shape));
  CHECK(shape[0] == 2 && shape[1] == 100 && shape[2] == 3);
  OK(vbam_get_shape(sampler, "lp", shape));
  CHECK(shape[0] == 1 && shape[1] == 2 && shape[2] == 100);
  double draws[600], lp[200], mean[3], sd[3], q5[3], q50[3], q95[3], rhat[3], rate = 0;
  OK(vbam_get(sampler, "draws", draws, 600));
  OK(vbam_get(sampler, "lp", lp, 200));
  OK(vbam_get(sampler, "mean", mean, 3));
  OK(vbam_get(sampler, "sd", sd, 3));
  OK(vbam_get(sampler, "q5", q5, 3));
  OK(vbam_get(sampler, "q50", q50, 3));
  OK(vbam_get(sampler, "q95", q95, 3));
  OK(vbam_get(sampler, "rhat", rhat, 3));
  OK(vbam_get(sampler, "acceptance_rate", &rate, 1));
  double sum = 0, squares = 0;
  for (int k = 0; k < 200; k++) {
    CHECK(lp[k] == gaussian(draws + 3 * k, 3, NULL));
    sum += draws[3 * k + 2];
    squares += pow(draws[3 * k + 2] - mean[2], 2);
  }
  CHECK(fabs(sum / 200 - mean[2]) < 1e-12 && fabs(sqrt(squares / 199) - sd[2]) < 1e-12);
  CHECK(q5[2] < q50[2] && q50[2] < q95[2] && fabs(rhat[2] - 1) < 0.5 && rate > 0 && rate <= 1);
  CHECK(strcmp(fetch_text(sampler, "backend"), "ejml") == 0);
  CHECK(strcmp(fetch_text(sampler, "seed"), "1") == 0);

  size_t length;
  char text[5] = "####";
  FAILS(vbam_get(sampler, "draws", draws, 599), VBAM_INVALID, "has 600 values");
  FAILS(vbam_get(sampler, "median", draws, 600), VBAM_INVALID, "q50");
  FAILS(vbam_get_text(sampler, "backend", text, 4, &length), VBAM_INVALID, "needs 5 bytes");
  CHECK(length == 4 && strcmp(text, "####") == 0);
  OK(vbam_free(sampler));
}

static double sometimes_nan(const double *x, int d, void *context) {
  return x[0] > 1 || x[0] < -6 ? NAN : gaussian(x, d, context);
}

static void keeps_notes_and_warnings(void) {
  vbam_sampler *sampler = SAMPLER(1, "quiet=true", "warmup=500", "steps=2000");
  OK(vbam_run(sampler, sometimes_nan, NULL));
  CHECK(strstr(fetch_text(sampler, "warnings"), "NaN"));
  char seed[32];
  OK(vbam_get_text(sampler, "seed", seed, sizeof seed, NULL));
  CHECK(strstr(fetch_text(sampler, "notes"), seed));
  OK(vbam_free(sampler));
}

static void refuses_null_pointers(void) {
  vbam_sampler *s = SAMPLER(2, SHORT), *none = s;
  const char *names[] = {"a", NULL};
  double x[4] = {0};
  size_t shape[3];
  char text[8];
  int count;
#define REFUSED(call) FAILS(call, VBAM_INVALID, "null pointer")
  REFUSED(vbam_create(2, NULL));
  REFUSED(vbam_resume(2, "folder", NULL));
  REFUSED(vbam_resume(2, NULL, &none));
  CHECK(none == NULL);
  REFUSED(vbam_set(NULL, "seed", "1"));
  REFUSED(vbam_set_vector(NULL, "initial", x, 2));
  REFUSED(vbam_set_matrix(NULL, "sigma0", x, 2, 2));
  REFUSED(vbam_set_names(NULL, names, 2));
  REFUSED(vbam_run(NULL, gaussian, NULL));
  REFUSED(vbam_run_batch(NULL, gaussian_batch, NULL));
  REFUSED(vbam_ask(NULL, x, 1, &count));
  REFUSED(vbam_tell(NULL, x, 1));
  REFUSED(vbam_fail(NULL, "why"));
  REFUSED(vbam_get_shape(NULL, "mean", shape));
  REFUSED(vbam_get(NULL, "mean", x, 2));
  REFUSED(vbam_get_text(NULL, "seed", text, 8, NULL));
  CHECK(vbam_stop(NULL) == VBAM_INVALID);
  OK(vbam_free(NULL));

  REFUSED(vbam_run(s, NULL, NULL));
  REFUSED(vbam_run_batch(s, NULL, NULL));
  REFUSED(vbam_ask(s, NULL, 1, &count));
  REFUSED(vbam_ask(s, x, 1, NULL));
  REFUSED(vbam_tell(s, NULL, 1));
  REFUSED(vbam_fail(s, NULL));
  OK(vbam_run(s, gaussian, NULL));
  REFUSED(vbam_get_shape(s, NULL, shape));
  REFUSED(vbam_get_shape(s, "mean", NULL));
  REFUSED(vbam_get(s, NULL, x, 2));
  REFUSED(vbam_get(s, "mean", NULL, 2));
  REFUSED(vbam_get_text(s, NULL, text, 8, NULL));
  REFUSED(vbam_get_text(s, "seed", NULL, 8, NULL));
  OK(vbam_free(s));

  s = SAMPLER(2, SHORT);
  REFUSED(vbam_set(s, NULL, "1"));
  REFUSED(vbam_set(s, "seed", NULL));
  REFUSED(vbam_set_vector(s, "initial", NULL, 2));
  REFUSED(vbam_set_matrix(s, NULL, x, 2, 2));
  REFUSED(vbam_set_names(s, NULL, 2));
  REFUSED(vbam_set_names(s, names, 2));
  OK(vbam_free(s));
}

static double meddling(const double *x, int d, void *sampler) {
  double point[2];
  int count;
  FAILS(vbam_free(sampler), VBAM_INVALID, "calling its density");
  FAILS(vbam_run(sampler, gaussian, NULL), VBAM_INVALID, "calling its density");
  FAILS(vbam_ask(sampler, point, 1, &count), VBAM_INVALID, "calling its density");
  FAILS(vbam_get(sampler, "mean", point, 2), VBAM_INVALID, "calling its density");
  return gaussian(x, d, NULL);
}

static void refuses_calls_out_of_order(void) {
  vbam_sampler *s = SAMPLER(2, SHORT);
  double x[2] = {0};
  int count;
  FAILS(vbam_get(s, "mean", x, 2), VBAM_INVALID, "before the run");
  FAILS(vbam_tell(s, x, 1), VBAM_INVALID, "before the run");
  FAILS(vbam_fail(s, "why"), VBAM_INVALID, "before the run");
  OK(vbam_run(s, meddling, s));
  FAILS(vbam_run(s, gaussian, NULL), VBAM_INVALID, "runs once");
  FAILS(vbam_ask(s, x, 1, &count), VBAM_INVALID, "runs once");
  FAILS(vbam_set(s, "seed", "2"), VBAM_INVALID, "after the run");
  OK(vbam_get(s, "mean", x, 2));
  OK(vbam_free(s));

  s = SAMPLER(2, SHORT);
  FAILS(vbam_ask(s, x, 0, &count), VBAM_INVALID, "room for a point");
  OK(vbam_ask(s, x, 1, &count));
  FAILS(vbam_ask(s, x, 1, &count), VBAM_INVALID, "waits for vbam_tell");
  FAILS(vbam_run(s, gaussian, NULL), VBAM_INVALID, "waits for vbam_tell");
  FAILS(vbam_tell(s, x, 2), VBAM_INVALID, "2 values for 1 points");
  OK(vbam_tell(s, x, 1));
  FAILS(vbam_tell(s, x, 1), VBAM_INVALID, "waits for vbam_ask");
  OK(vbam_free(s));
}

static double nowhere(const double *x, int d, void *context) {
  (void)x, (void)d, (void)context;
  return -INFINITY;
}

static void refuses_bad_input(void) {
  vbam_sampler *s;
  FAILS(vbam_create(0, &s), VBAM_INVALID, "at least 1");
  OK(vbam_resume(2, "no-such-folder", &s));
  FAILS(vbam_run(s, gaussian, NULL), VBAM_INVALID, "no-such-folder");
  OK(vbam_free(s));

  s = SAMPLER(2, SHORT);
  FAILS(vbam_set(s, "chians", "2"), VBAM_INVALID, "chians");
  FAILS(vbam_set(s, "chains", "two"), VBAM_INVALID, "two");
  FAILS(vbam_set(s, "quiet", "rather"), VBAM_INVALID, "rather");
  FAILS(vbam_set_vector(s, "initial", (double[]){0}, -1), VBAM_INVALID, "-1");
  FAILS(vbam_set_names(s, (const char *[]){"a"}, 1), VBAM_INVALID, "1 names for 2");
  FAILS(vbam_run(s, gaussian, NULL), VBAM_INVALID, "chians");
  OK(vbam_free(s));

  s = SAMPLER(2, SHORT);
  FAILS(vbam_run(s, nowhere, NULL), VBAM_INVALID, "initial point");
  OK(vbam_free(s));
}

/* Keeps eight points out, and answers one of them at random. */
static void tickets_in_any_order_give_the_draws_of_java(void) {
  enum { WORKERS = 8 };
  vbam_sampler *sampler = reference_sampler();
  OK(vbam_set(sampler, "workers", "8"));
  double point[REFERENCE_DIMENSION], values[WORKERS] = {0};
  int out[WORKERS] = {0}, ticket, count = 0, most = 0;
  for (unsigned state = 1;;) {
    OK(vbam_take(sampler, point, &ticket));
    if (ticket == VBAM_OVER) {
      break;
    }
    if (ticket >= 0) {
      CHECK(ticket < WORKERS && !out[ticket]);
      out[ticket] = 1;
      values[ticket] = gaussian(point, REFERENCE_DIMENSION, NULL);
      most = ++count > most ? count : most;
      continue;
    }
    CHECK(count > 0);
    do {
      state = state * 1103515245 + 12345;
      ticket = (int)(state >> 16) % WORKERS;
    } while (!out[ticket]);
    OK(vbam_give(sampler, ticket, values[ticket]));
    FAILS(vbam_give(sampler, ticket, 0), VBAM_INVALID, "not out");
    out[ticket] = 0;
    count--;
  }
  CHECK(most == WORKERS);
  check_reference_draws(sampler);
}

/* Two modes in x, an angle, and the derived quantity 2 x. */
static double twins(const double *x, int dimension, void *sampler) {
  double twice = 2 * x[0], away = fabs(x[0]) - 6;
  CHECK(dimension == 2);
  OK(vbam_derive(sampler, 0, &twice, 1));
  return -away * away / 2 - log(2 * sqrt(2 * M_PI)) + log(1 + cos(2 * M_PI * x[1]));
}

static void gives_modes_evidence_and_derived_quantities(void) {
  vbam_sampler *sampler = SAMPLER(2, "seed=1", "lower=-20,0", "upper=20,1", "periodic=theta.2",
                                  "initial=1,0.2", "evidence=true", "derived=twice");
  OK(vbam_run(sampler, twins, sampler));
  double shares[2] = {0}, errors[2] = {0}, mean[3] = {0}, evidence = 0, error = 0;
  OK(vbam_get(sampler, "mode_shares", shares, 2));
  OK(vbam_get(sampler, "mode_share_errors", errors, 2));
  CHECK(fabs(shares[1] - 0.5) < 4.5 * errors[1]);
  OK(vbam_get(sampler, "mean", mean, 3));
  CHECK(fabs(mean[2] - 2 * mean[0]) < 1e-9);
  OK(vbam_get(sampler, "log_evidence", &evidence, 1));
  OK(vbam_get(sampler, "log_evidence_error", &error, 1));
  CHECK(fabs(evidence) < 4.5 * error && error < 0.05);
  OK(vbam_free(sampler));
}

static void gives_approximate_draws_and_their_error(void) {
  vbam_sampler *sampler = SAMPLER(1, "quiet=true", "seed=1", "upper=0", "command=cat",
                                  "approximate=true", "max-evaluations=1000");
  OK(vbam_run_external(sampler));
  double mean = 0, error = 1, evaluations = 0;
  OK(vbam_get(sampler, "mean", &mean, 1));
  OK(vbam_get(sampler, "approximate_error", &error, 1));
  OK(vbam_get(sampler, "evaluations", &evaluations, 1));
  CHECK(error <= 0.1 && evaluations <= 1000);
  CHECK(fabs(mean + 1) < error + 4.5 / sqrt(4000));
  OK(vbam_free(sampler));
}

static void runs_a_program(void) {
  vbam_sampler *sampler = SAMPLER(1, "seed=1", "workers=2", "command=sed -u -E 's/.*/-inf/'");
  FAILS(vbam_run_external(sampler), VBAM_INVALID, "-Infinity at the initial point");
  OK(vbam_free(sampler));
  /* The density of x is exp(x), below 0. */
  sampler = SAMPLER(1, "seed=1", "workers=2", "upper=0", "command=cat");
  OK(vbam_run_external(sampler));
  double mean = 0, error = 0;
  OK(vbam_get(sampler, "mean", &mean, 1));
  OK(vbam_get(sampler, "mcse_mean", &error, 1));
  CHECK(fabs(mean + 1) < 4.5 * error);
  OK(vbam_free(sampler));
}

int main(int argc, char **argv) {
  static const struct test tests[] = {
      TEST(callback_gives_the_draws_of_java),
      TEST(batch_gives_the_draws_of_java),
      TEST(ask_and_tell_give_the_draws_of_java),
      TEST(tickets_in_any_order_give_the_draws_of_java),
      TEST(gives_modes_evidence_and_derived_quantities),
      TEST(runs_a_program),
      TEST(gives_approximate_draws_and_their_error),
      TEST(samplers_run_at_once_on_several_threads),
      TEST(a_stopped_run_resumes),
      TEST(a_failed_run_resumes),
      TEST(an_abandoned_run_resumes),
      TEST(a_failure_can_take_the_place_of_tell),
      TEST(a_spent_budget_is_not_converged),
      TEST(takes_names_bounds_and_a_start),
      TEST(matrices_are_row_major),
      TEST(results_have_their_shapes_and_agree),
      TEST(keeps_notes_and_warnings),
      TEST(refuses_null_pointers),
      TEST(refuses_calls_out_of_order),
      TEST(refuses_bad_input),
  };
  return run_test(tests, COUNT(tests), argv[argc > 0]);
}
