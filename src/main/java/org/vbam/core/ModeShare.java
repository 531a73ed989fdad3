package org.vbam.core;

import java.util.List;

/**
 * One of a posterior's separate modes.
 *
 * @param place its middle, with a value for each parameter
 * @param share the share of the draws that lie in it
 * @param error the Monte Carlo standard error of that share
 */
public record ModeShare(List<Double> place, double share, double error) {}
