/** Priors, observations and noise, which turn a model's outputs into a posterior. Internal. */
package org.vbam.calibration;
