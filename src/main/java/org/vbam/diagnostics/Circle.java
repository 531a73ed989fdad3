package org.vbam.diagnostics;

/** The range of a periodic parameter, whose two ends are one point. */
public record Circle(double lower, double upper) {}
