/* The released headers, as claims about today's. It only has to compile. Add to it; never change
 * or remove a line. */
#include <vbam.h>
#include <vbam_target.h>
#ifdef WITH_MPI
#include <vbam_mpi.h>
#endif

#define HAS(name, type) _Static_assert(_Generic((name), type : 1, default : 0), #name " changed")

_Static_assert(VBAM_OK == 0 && VBAM_FAILED == 1 && VBAM_INVALID == 2 && VBAM_NOT_CONVERGED == 3 &&
                   VBAM_INTERRUPTED == 4 && VBAM_NO_JVM == 5,
               "A status changed");
_Static_assert(VBAM_WAIT == -1 && VBAM_OVER == -2, "A special ticket changed");

typedef struct vbam_sampler *handle;
HAS((vbam_sampler *)0, handle);
HAS((vbam_density)0, double (*)(const double *, int, void *));
HAS((vbam_batch_density)0, void (*)(const double *, int, int, double *, void *));
HAS((vbam_device_density)0, void (*)(const double *, int, int, double *, void *, void *));

HAS(vbam_create, int (*)(int, handle *));
HAS(vbam_resume, int (*)(int, const char *, handle *));
HAS(vbam_free, int (*)(handle));
HAS(vbam_set, int (*)(handle, const char *, const char *));
HAS(vbam_set_vector, int (*)(handle, const char *, const double *, int));
HAS(vbam_set_matrix, int (*)(handle, const char *, const double *, int, int));
HAS(vbam_set_names, int (*)(handle, const char *const *, int));
HAS(vbam_run, int (*)(handle, vbam_density, void *));
HAS(vbam_run_batch, int (*)(handle, vbam_batch_density, void *));
HAS(vbam_ask, int (*)(handle, double *, int, int *));
HAS(vbam_tell, int (*)(handle, const double *, int));
HAS(vbam_fail, int (*)(handle, const char *));
HAS(vbam_stop, int (*)(handle));
HAS(vbam_get_shape, int (*)(handle, const char *, size_t *));
HAS(vbam_get, int (*)(handle, const char *, double *, size_t));
HAS(vbam_get_text, int (*)(handle, const char *, char *, size_t, size_t *));
HAS(vbam_last_error, const char *(*)(void));
HAS(vbam_run_device, int (*)(handle, vbam_device_density, void *));
HAS(vbam_run_external, int (*)(handle));
HAS(vbam_take, int (*)(handle, double *, int *));
HAS(vbam_give, int (*)(handle, int, double));
HAS(vbam_derive, int (*)(handle, int, const double *, int));
#ifdef WITH_MPI
HAS(vbam_set_mpi, int (*)(handle, MPI_Comm));
#endif

VBAM_TARGET_EXPORT int exported(void);
HAS(vbam_target_dimension, int (*)(void));
HAS(vbam_target_log_density, double (*)(const double *, int));
HAS(vbam_target_setup, int (*)(const char *));
HAS(vbam_target_name, const char *(*)(int));
HAS(vbam_target_initial_point, void (*)(double *, int));
HAS(vbam_target_bounds, void (*)(double *, double *, int));
HAS(vbam_target_log_densities, void (*)(const double *, int, int, double *));
HAS(vbam_target_thread_safe, int (*)(void));
HAS(vbam_target_periodic, int (*)(int));
HAS(vbam_target_from_prior, void (*)(const double *, double *, int));
HAS(vbam_target_derived_count, int (*)(void));
HAS(vbam_target_derived_name, const char *(*)(int));
HAS(vbam_target_log_density_derived, double (*)(const double *, int, double *));
HAS(vbam_target_predict, void (*)(const double *, int, double *, int));
HAS(vbam_target_gradient, void (*)(const double *, int, double *));
HAS(vbam_target_jacobian, void (*)(const double *, int, double *, int));

HAS((vbam_function)0, void (*)(const double *, int, double *, int, void *));
HAS(vbam_run_simulator, int (*)(handle, vbam_function, void *));
HAS(vbam_set_coarse, int (*)(handle, vbam_function, void *));
HAS(vbam_set_derivatives, int (*)(handle, vbam_function, void *));
