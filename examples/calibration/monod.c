/* Bacterial growth by Monod's law. A line of parameters in, a line of predictions out. */
#include <stdio.h>

int main(void) {
  const double substrate[] = {28, 55, 83, 110, 138, 225, 375, 500, 700};
  double top_rate, half_saturation;
  while (scanf("%lf %lf", &top_rate, &half_saturation) == 2) {
    for (int i = 0; i < 9; i++) {
      printf("%.17g ", top_rate * substrate[i] / (half_saturation + substrate[i]));
    }
    printf("\n");
    fflush(stdout);
  }
  return 0;
}
