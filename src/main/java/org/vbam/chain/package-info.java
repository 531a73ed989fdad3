/** Markov chains, and the kernels that move them. Internal. */
package org.vbam.chain;
