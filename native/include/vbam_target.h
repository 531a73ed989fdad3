/* The exports of a model for `vbam sample --target libmodel.so`.
 *
 * Define the first two, and any of the others. The library does not link against vbam:
 *   cc -O2 -shared -fPIC model.c -o libmodel.so -lm
 */
#ifndef VBAM_TARGET_H
#define VBAM_TARGET_H

#if defined(__GNUC__)
#define VBAM_TARGET_EXPORT __attribute__((visibility("default")))
#else
#define VBAM_TARGET_EXPORT
#endif

#ifdef __cplusplus
extern "C" {
#endif

/* Returns the number of parameters. */
VBAM_TARGET_EXPORT int vbam_target_dimension(void);

/* Returns the log density at x[0..d-1] up to a constant, or -INFINITY outside the support. NaN
 * rejects the point and is reported; +INFINITY ends the run. x is valid only during the call. */
VBAM_TARGET_EXPORT double vbam_target_log_density(const double *x, int d);

/* In place of that, for --observations: writes a prediction for each row of the observations, and
 * then any derived quantities. They are count numbers in all, and NaN at first. */
VBAM_TARGET_EXPORT void vbam_target_predict(const double *x, int d, double *outputs, int count);

/* Optional. The derivatives of the log density, and those of the predictions, with that of
 * prediction i by x[j] in jacobian[i*d+j]. They shorten the start. */
VBAM_TARGET_EXPORT void vbam_target_gradient(const double *x, int d, double *gradient);
VBAM_TARGET_EXPORT void vbam_target_jacobian(const double *x, int d, double *jacobian, int rows);

/* Optional. Is called once, before all the others, with the UTF-8 text of --target-arg or with "".
 * The text is valid only during the call. Returns 0, or anything else to refuse the run. */
VBAM_TARGET_EXPORT int vbam_target_setup(const char *argument);

/* Optional. Returns the UTF-8 name of parameter i, counted from 0, or NULL for the default. The
 * text is copied before the next call. */
VBAM_TARGET_EXPORT const char *vbam_target_name(int i);

/* Optional. Writes a point inside the support to x, which holds zeros. */
VBAM_TARGET_EXPORT void vbam_target_initial_point(double *x, int d);

/* Optional. Overwrites those bounds that are finite; the arrays hold -INFINITY and +INFINITY. The
 * density is evaluated only strictly between them. Equal bounds fix a parameter. */
VBAM_TARGET_EXPORT void vbam_target_bounds(double *lower, double *upper, int d);

/* Optional. Returns nonzero if parameter i, counted from 0, wraps between its bounds. */
VBAM_TARGET_EXPORT int vbam_target_periodic(int i);

/* Optional. Turns d uniform numbers into a draw x from the prior. Modes are sought among them. */
VBAM_TARGET_EXPORT void vbam_target_from_prior(const double *uniforms, double *x, int d);

/* Optional. Evaluates count points at once: point k is x[k*d..k*d+d-1], and values[k] receives what
 * vbam_target_log_density would return for it. */
VBAM_TARGET_EXPORT void vbam_target_log_densities(const double *x, int d, int count,
                                                  double *values);

/* Optional, all three or the first and the last. The model gives this many further numbers with
 * each density, which are stored with the draws. The last is then called in place of the densities
 * above. */
VBAM_TARGET_EXPORT int vbam_target_derived_count(void);
VBAM_TARGET_EXPORT const char *vbam_target_derived_name(int k);
VBAM_TARGET_EXPORT double vbam_target_log_density_derived(const double *x, int d, double *derived);

/* Optional. Returns nonzero if several threads may evaluate at once. Otherwise every call is made
 * on one thread. */
VBAM_TARGET_EXPORT int vbam_target_thread_safe(void);

#ifdef __cplusplus
}
#endif

#endif
