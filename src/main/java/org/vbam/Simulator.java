package org.vbam;

import org.vbam.core.Simulation;

/**
 * A model that predicts observations. Sample it with the options priors and observations. It may
 * also implement {@link org.vbam.core.Likelihood} and {@link org.vbam.core.Jacobian}.
 */
public interface Simulator extends Target, Simulation {}
