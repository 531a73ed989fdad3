/** Fits of the approximation to the chains' states, and the evidence. Internal. */
package org.vbam.fit;
