/* A standard normal, printed as in a German or French locale: comma FORMAT [IN OUT].
   The format gets the log density and the point. */
#include <stdio.h>
#include <string.h>

int main(int count, char **words) {
  FILE *in = count > 2 ? fopen(words[2], "r") : stdin;
  FILE *out = count > 2 ? fopen(words[3], "w") : stdout;
  double x;
  char text[800];
  while (fscanf(in, "%lf", &x) == 1) {
    snprintf(text, sizeof text, words[1], -x * x / 2, x);
    /* A format with a comma stands for a program that separates numbers by commas. */
    for (char *at = text; !strchr(words[1], ',') && (at = strchr(at, '.'));) *at = ',';
    fprintf(out, "%s\n", text);
    fflush(out);
  }
}
