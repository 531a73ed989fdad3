/* vbam: gradient-free MCMC for expensive densities. The manual is docs/c-api.md.
 *
 * Functions return a status, and vbam_last_error() explains any but VBAM_OK. Text is UTF-8 and
 * arrays are row-major. The library keeps no array or text that it is given. A sampler runs once,
 * and is used by one thread at a time; different samplers may run at once on different threads.
 */
#ifndef VBAM_H
#define VBAM_H

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

enum {
  VBAM_OK = 0,
  VBAM_FAILED = 1,        /* The run failed under way. Its folder keeps the draws so far. */
  VBAM_INVALID = 2,       /* A bad argument, option or file, or a call out of order. */
  VBAM_NOT_CONVERGED = 3, /* A budget ran out first. The results can be read. */
  VBAM_INTERRUPTED = 4,   /* vbam_stop ended the run. The results can be read. */
  VBAM_NO_JVM = 5         /* Java or vbam's jars could not be found or started. */
};

typedef struct vbam_sampler vbam_sampler;

/* Returns the log density at x up to a constant, or -INFINITY outside the support. */
typedef double (*vbam_density)(const double *x, int dimension, void *context);

/* Fills values[count] with the log densities of points[count][dimension]. */
typedef void (*vbam_batch_density)(const double *points, int count, int dimension, double *values,
                                   void *context);

/* The same on the GPU. Both arrays are device memory, and stream is a cudaStream_t. Queue work on
 * that stream which fills the values, and return without waiting. The stream is non-blocking: work
 * that you queued on the device's primary context before vbam_run_device has completed by the first
 * call, but work that you queue on another stream during the run is not ordered with it. */
typedef void (*vbam_device_density)(const double *points, int count, int dimension, double *values,
                                    void *stream, void *context);

/* Fills outputs[count] from x[dimension]. With the option "observations", a simulator gives a
 * prediction for each row and then its derived quantities; it may leave NaN where it has none. */
typedef void (*vbam_function)(const double *x, int dimension, double *outputs, int count,
                              void *context);

/* Makes a sampler. On failure *sampler is NULL. */
int vbam_create(int dimension, vbam_sampler **sampler);

/* Makes a sampler that goes on with the run in a folder, with that run's options. */
int vbam_resume(int dimension, const char *folder, vbam_sampler **sampler);

/* Frees a sampler, abandoning an unfinished ask/tell run. NULL is allowed. */
int vbam_free(vbam_sampler *sampler);

/* Set an option of the command line, named without its dashes. If a setter fails, the run is
 * refused with the same error, so checking the run's status is enough. */
int vbam_set(vbam_sampler *sampler, const char *option, const char *text);
int vbam_set_vector(vbam_sampler *sampler, const char *option, const double *values, int count);
int vbam_set_matrix(vbam_sampler *sampler, const char *option, const double *values, int rows,
                    int columns);

/* Names the parameters. The count is the dimension. */
int vbam_set_names(vbam_sampler *sampler, const char *const *names, int count);

/* Run to the end. The density is called on this thread only. */
int vbam_run(vbam_sampler *sampler, vbam_density density, void *context);
int vbam_run_batch(vbam_sampler *sampler, vbam_batch_density density, void *context);

/* Calibrates a simulator, given the options "priors" and "observations". The dimension counts only
 * the parameters that it is given. In the other forms of a run, give a point the value 0, and its
 * outputs with vbam_derive. */
int vbam_run_simulator(vbam_sampler *sampler, vbam_function simulator, void *context);

/* Offer a coarse simulator, and derivatives: a density's gradient, or a simulator's Jacobian with a
 * row for each prediction. They are called on the thread of the run, whatever its form, and the
 * sampler keeps the context until then. */
int vbam_set_coarse(vbam_sampler *sampler, vbam_function coarse, void *context);
int vbam_set_derivatives(vbam_sampler *sampler, vbam_function derivatives, void *context);

/* Runs on the backend cuda, with the chains on the GPU. Its context is current in the density. */
int vbam_run_device(vbam_sampler *sampler, vbam_device_density density, void *context);

/* Runs until densities are needed, and writes *count <= capacity points to
 * points[capacity][dimension]. A count of 0 means that the run is over, and the status is then the
 * run's. Otherwise answer with vbam_tell, giving the count that was asked for. */
int vbam_ask(vbam_sampler *sampler, double *points, int capacity, int *count);
int vbam_tell(vbam_sampler *sampler, const double *values, int count);

/* The same with values in any order. Set "workers" to the number of points that may be out at once.
 * vbam_take writes one point, and its ticket: a number from 0 to workers - 1, which no other point
 * that is out has. Answer each with vbam_give, whenever it is ready. In place of a ticket comes
 * VBAM_WAIT if a value is needed first, and VBAM_OVER, with the run's status, at the end. */
enum { VBAM_WAIT = -1, VBAM_OVER = -2 };
int vbam_take(vbam_sampler *sampler, double *point, int *ticket);
int vbam_give(vbam_sampler *sampler, int ticket, double value);

/* Gives the quantities that the option "derived" names, for one point: in a density, or before
 * vbam_tell or vbam_give. The index is the point's place in its call or vbam_ask, or its ticket. */
int vbam_derive(vbam_sampler *sampler, int index, const double *values, int count);

/* Runs to the end on the program in the option "command", or the UM-Bridge server in "server". */
int vbam_run_external(vbam_sampler *sampler);

/* Ends the run with VBAM_FAILED and this message. Call it in a density, from any of its threads,
 * and then return; or call it in place of vbam_tell, and then ask once more. A density that fails
 * only far from the posterior, and again when it is called there again, loses just those points. */
int vbam_fail(vbam_sampler *sampler, const char *message);

/* Asks the run to save a checkpoint and end with VBAM_INTERRUPTED. Safe in any thread and in a
 * signal handler; for that reason it never sets the last error. */
int vbam_stop(vbam_sampler *sampler);

/* Gives the extents of a result such as "draws", "mean" or "covariance". Unused leading extents
 * are 1, so that their product is the number of values. */
int vbam_get_shape(vbam_sampler *sampler, const char *name, size_t shape[3]);

/* Copies a result to values[capacity]. */
int vbam_get(vbam_sampler *sampler, const char *name, double *values, size_t capacity);

/* Copies a result such as "summary" or "warnings" to text[capacity], with its final NUL. Unless
 * length is NULL, *length is the length without the NUL; give a NULL text to learn only that. */
int vbam_get_text(vbam_sampler *sampler, const char *name, char *text, size_t capacity,
                  size_t *length);

/* Explains this thread's last status other than VBAM_OK. Valid until the next such status. */
const char *vbam_last_error(void);

#ifdef __cplusplus
}
#endif

#endif
