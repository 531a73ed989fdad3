package org.vbam.plan;

import java.io.IOException;
import java.nio.DoubleBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import org.vbam.core.InvalidInputException;
import org.vbam.filter.FilterState;
import org.vbam.filter.StateSpaceModel;
import org.vbam.linalg.Backends;
import org.vbam.linalg.LinearAlgebraBackend;
import org.vbam.map.Approximation;
import org.vbam.map.MapMixture;
import org.vbam.space.Space;
import org.vbam.state.Snapshot;
import org.vbam.state.SnapshotFormat;

/** Takes the map of an earlier run, for --start-from. */
final class EarlierMap {
  private EarlierMap() {}

  /** Returns what must be the same for one run's positions to be another's. */
  static String coordinates(Space space) {
    return space.names() + " " + space.freeNames() + Arrays.toString(space.transform());
  }

  /**
   * Returns the table of its approximation, or nothing if it has none that fits. The covariance
   * then serves.
   */
  static double[] read(Path folder, Space space) {
    try {
      Snapshot checkpoint =
          SnapshotFormat.decode(Files.readAllBytes(folder.resolve(SnapshotFormat.FILE)));
      if (!checkpoint.keep("coordinates", "").equals(coordinates(space))) {
        return new double[0];
      }
      int d = space.dimension();
      MapMixture mixture =
          MapMixture.read(DoubleBuffer.wrap(checkpoint.keep("method/map", new double[0])), d);
      FilterState filter =
          FilterState.fromArray(
              StateSpaceModel.randomWalk(d, 0), checkpoint.keep("method/filter", new double[0]));
      try (LinearAlgebraBackend host = Backends.openHost()) {
        return Approximation.gaussian(filter.mean(), filter.noiseCovariance(), host)
            .filter(gaussian -> mixture.size() == 1 && !mixture.isIdentity())
            .map(gaussian -> new Approximation(mixture, gaussian.mean(), gaussian.factor()).table())
            .orElse(new double[0]);
      }
    } catch (IOException | InvalidInputException noMap) {
      return new double[0];
    }
  }
}
