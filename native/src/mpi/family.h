/* Open MPI's handles are pointers, and those of MPICH and its descendants are integers. A library
 * built for one family crashes when its calls reach the other. */
#ifndef VBAM_MPI_FAMILY_H
#define VBAM_MPI_FAMILY_H

/* Returns NULL if this process's MPI is of the family that vbam was built for, or else a message
 * that names both. It passes no handle to MPI. */
const char *mpi_family_mismatch(void);

#endif
