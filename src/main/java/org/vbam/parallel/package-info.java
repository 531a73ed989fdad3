/** The threads and the MPI ranks of a run. Internal. */
package org.vbam.parallel;
