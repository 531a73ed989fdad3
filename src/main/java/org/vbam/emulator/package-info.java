/** A cheap stand-in for the log density, learned from its evaluations. Internal. */
package org.vbam.emulator;
