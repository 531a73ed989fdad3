package org.vbam.jmh;

import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.vbam.io.Numbers;
import org.vbam.linalg.HostMath;
import org.vbam.random.RandomStream;

/** The loops that Java itself runs, in nanoseconds a value. */
public class ScalarKernels extends Kernel {
  /** Enough that the branch predictor cannot learn the inputs by heart. */
  private static final int VALUES = 10_000;

  /** The normals of one step at d = 100. */
  private static final int NORMALS = 100;

  private final double[] values = seededNormals(VALUES);
  private final double[] drawn = new double[NORMALS];
  private final RandomStream random = new RandomStream(1, 0);
  private final StringBuilder text = new StringBuilder();
  private long step;

  @Benchmark
  @OperationsPerInvocation(NORMALS)
  public double[] normals() {
    random.normals(step++, drawn, 0, NORMALS);
    return drawn;
  }

  @Benchmark
  @OperationsPerInvocation(VALUES)
  public double logisticTerms() {
    return HostMath.logSigmoidSum(values, 0, VALUES);
  }

  @Benchmark
  @OperationsPerInvocation(VALUES)
  public StringBuilder formatNumbers() {
    text.setLength(0);
    for (double value : values) {
      Numbers.append(text, value);
    }
    return text;
  }
}
