#include "family.h"

#include <dlfcn.h>
#include <mpi.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

#define TEXT(value) #value
#define NUMBER(macro) TEXT(macro)

#if defined(OPEN_MPI)
static const bool BUILT_FOR_OPEN_MPI = true;
#define BUILT_FOR "Open MPI " NUMBER(OMPI_MAJOR_VERSION) "." NUMBER(OMPI_MINOR_VERSION)
#elif defined(MPICH_VERSION)
static const bool BUILT_FOR_OPEN_MPI = false;
#define BUILT_FOR "MPICH " MPICH_VERSION
#else
static const bool BUILT_FOR_OPEN_MPI = false;
#define BUILT_FOR "an MPI other than Open MPI"
#endif

/* Each family has its own MPI_MAX_LIBRARY_VERSION_STRING. This is the larger. */
enum { VERSION_BYTES = 8192 };

const char *mpi_family_mismatch(void) {
  /* The first library that defines MPI gets our calls. Profilers define only the names without P.
   */
  Dl_info found;
  void *function = dlsym(RTLD_DEFAULT, "PMPI_Get_library_version");
  void *library = function != NULL && dladdr(function, &found) != 0
                      ? dlopen(found.dli_fname, RTLD_LAZY | RTLD_NOLOAD)
                      : NULL;
  if (library == NULL) {
    return NULL;
  }
  bool is_open_mpi = dlsym(library, "ompi_mpi_comm_world") != NULL;
  dlclose(library);
  if (is_open_mpi == BUILT_FOR_OPEN_MPI) {
    return NULL;
  }
  static _Thread_local char message[768];
  char version[VERSION_BYTES] = "";
  int length;
  MPI_Get_library_version(version, &length);
  version[strcspn(version, ",\n")] = '\0';
  snprintf(message, sizeof message,
           "This program uses %.80s (%.300s), but vbam was built with " BUILT_FOR
           ". Build vbam again with -DMPI_C_COMPILER set to this program's mpicc.",
           version, found.dli_fname);
  return message;
}
