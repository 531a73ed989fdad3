/** Random numbers as a function of the seed, the chain and the step. Internal. */
package org.vbam.random;
