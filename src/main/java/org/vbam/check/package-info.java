/** Checks of the draws, each a pure function. Internal. */
package org.vbam.check;
