/* Names the point when a density ends the host's process, as Fortran's STOP does. The exit and its
 * status stay the host's. */
#ifndef VBAM_EXIT_WATCH_H
#define VBAM_EXIT_WATCH_H

/* Call these around each call of the density, on its thread. */
void exit_watch_enter(const double *points, int count, int dimension);
void exit_watch_leave(void);

#endif
