package org.vbam.emulator;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import org.vbam.calibration.Calibration;
import org.vbam.calibration.Posterior;
import org.vbam.map.States;
import org.vbam.space.Space;
import org.vbam.state.Snapshot;

/**
 * The latest evaluations, for the emulator's fits. They are kept in the user's coordinates, as the
 * chains' change when an angle's cut is moved.
 */
public final class TrainingSet {
  /** It holds at most this many numbers: 2 MB of a checkpoint. */
  private static final int MOST_VALUES = 1 << 18;

  public static final int MOST_ROWS = 10_000;

  /** With predictions, it holds at most this many: 32 MB. */
  private static final int MOST_WITH_PREDICTIONS = 1 << 22;

  private final Space space;
  private final int predictions;
  private final Deque<double[]> rows = new ArrayDeque<>();

  /** A row has so many predictions, which may be none. */
  public TrainingSet(Space space, int predictions) {
    this.space = space;
    this.predictions = predictions;
  }

  /** Takes a position's log density, Jacobian included. A missing one counts as −∞. */
  public void add(double[] position, double value, double[] outputs) {
    double[] point = new double[space.size()];
    double logJacobian = space.toPoint(position, point);
    if (Double.isFinite(logJacobian)) {
      double own = value > Calibration.IMPOSSIBLE ? value - logJacobian : Double.NEGATIVE_INFINITY;
      add(States.join(new double[] {own}, point, Arrays.copyOf(outputs, predictions)));
    }
  }

  /** Takes a row of the target's own log density, the point and the predictions. */
  public void add(double[] row) {
    rows.add(row);
    if (rows.size() > mostRows(space.size(), predictions)) {
      rows.remove();
    }
  }

  public static int mostRows(int size, int predictions) {
    int values = predictions == 0 ? MOST_VALUES : MOST_WITH_PREDICTIONS;
    return Math.min(MOST_ROWS, Math.max(2 * size, values / (1 + size + predictions)));
  }

  public double[] positionOf(double[] row) {
    return space.toPosition(Arrays.copyOfRange(row, 1, 1 + space.size()));
  }

  /** Returns them with their predictions, the latest first. */
  public List<OutputRegression.Run> runs(Posterior posterior) {
    List<OutputRegression.Run> runs = new ArrayList<>();
    double[] point = new double[space.size()];
    rows.descendingIterator()
        .forEachRemaining(
            row -> {
              double[] position = positionOf(row);
              runs.add(
                  new OutputRegression.Run(
                      position,
                      row[0] + space.toPoint(position, point),
                      posterior.linked(row, 1 + point.length)));
            });
    return runs;
  }

  /** Moves another's evaluations into this one. */
  public void take(TrainingSet other) {
    other.rows.forEach(this::add);
    other.rows.clear();
  }

  /** Returns rows as {@link #add(double[])} takes them. */
  public List<double[]> rows() {
    return List.copyOf(rows);
  }

  public void clear() {
    rows.clear();
  }

  /** Returns them as the chains see them, the latest last. */
  public States states() {
    double[] point = new double[space.size()];
    return States.ofRows(
        rows.stream()
            .flatMapToDouble(
                row -> {
                  double[] position = positionOf(row);
                  double[] value = {row[0] + space.toPoint(position, point)};
                  return Arrays.stream(States.join(value, position));
                })
            .toArray(),
        space.dimension());
  }

  public void keep(Snapshot snapshot, String name) {
    double[] all = snapshot.keepIfAny(name, States.join(rows.toArray(new double[0][])));
    if (snapshot.isRestoring()) {
      rows.clear();
      int width = 1 + space.size() + predictions;
      for (int at = 0; at < all.length; at += width) {
        rows.add(Arrays.copyOfRange(all, at, at + width));
      }
    }
  }
}
