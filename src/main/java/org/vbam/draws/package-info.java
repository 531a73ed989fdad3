/** Holds the kept draws, on the heap or in a scratch file. Internal. */
package org.vbam.draws;
