/* A standard normal in two dimensions that derives x + y, as a program and as a
 * library. The first argument says how it fails (abort, exit, hang, garbage or
 * never) and beyond which x, as in "hang40". */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static char way[16];
static double limit = 5;

int vbam_target_setup(const char *argument) {
  return sscanf(argument, "%15[a-z]%lf", way, &limit) < 1;
}
int vbam_target_dimension(void) { return 2; }
int vbam_target_derived_count(void) { return 1; }

double vbam_target_log_density(const double *x, int d) {
  if (x[0] > limit && strcmp(way, "never") != 0 && strcmp(way, "garbage") != 0) {
    fputs("the solver diverged\n", stderr);
    while (strcmp(way, "hang") == 0) {
      pause();
    }
    strcmp(way, "exit") == 0 ? exit(0) : abort();
  }
  return -(x[0] * x[0] + x[1] * x[1]) / d;
}

double vbam_target_log_density_derived(const double *x, int d, double *derived) {
  derived[0] = x[0] + x[1];
  return vbam_target_log_density(x, d);
}

int main(int count, char **words) {
  vbam_target_setup(words[1]);
  FILE *in = count > 2 ? fopen(words[2], "r") : stdin;
  for (double x[2], sum; fscanf(in, "%lf %lf", x, x + 1) == 2;) {
    double value = vbam_target_log_density_derived(x, 2, &sum);
    FILE *out = count > 2 ? fopen(words[3], "w") : stdout;
    fprintf(out, x[0] > limit && strcmp(way, "garbage") == 0 ? "*****\n" : "%.17g %.17g\n", value, sum);
    fflush(out);
  }
  return 0;
}
