package org.vbam.linalg.device;

import java.util.function.BiConsumer;
import org.vbam.linalg.BackendTarget;
import org.vbam.linalg.LinearAlgebraBackend;
import org.vbam.linalg.Matrix;

/** A target's batch that can leave its values on the backend, with no wait. */
public final class ResidentBatch implements BackendTarget.Batch {
  private final LinearAlgebraBackend backend;
  private final Matrix values;
  private final BiConsumer<Matrix, Matrix> work;

  /** The work takes the points, which it may overwrite, and fills a row with their values. */
  public ResidentBatch(
      LinearAlgebraBackend backend, int capacity, BiConsumer<Matrix, Matrix> work) {
    this.backend = backend;
    this.work = work;
    values = backend.allocate(1, capacity);
  }

  /** Returns the row that {@link #queue} fills. */
  public Matrix values() {
    return values;
  }

  public void queue(Matrix points) {
    values.useColumns(points.columns());
    work.accept(points, values);
  }

  @Override
  public void evaluate(Matrix points, double[] into) {
    queue(points);
    backend.download(values, into);
  }
}
