package org.vbam.filter;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.api.Test;
import org.vbam.linalg.Backends;
import org.vbam.linalg.LinearAlgebraBackend;
import org.vbam.linalg.Matrices;

class MeasurementsTest {
  /** The five points are (0, 0) twice, (3, 1), (1, 4) and (6, 0). */
  @Test
  void twoPartsAddUpToTheWhole() {
    try (LinearAlgebraBackend backend = Backends.openHost();
        Measurements one = new Measurements(backend, 2, 2);
        Measurements other = new Measurements(backend, 2, 2)) {
      one.load(new double[] {0, 0, 3, 1}, new double[] {2, 1}, 2);
      other.load(new double[] {1, 4, 6, 0}, new double[] {1, 1}, 2);
      one.add(other);
      double[] scatter = Matrices.values(backend, one.scatter);
      assertThat(one.count).isEqualTo(5);
      assertThat(Matrices.values(backend, one.mean))
          .containsExactly(new double[] {2, 1}, within(1e-14));
      assertThat(new double[] {scatter[0], scatter[1], scatter[3]})
          .containsExactly(new double[] {26, -3, 12}, within(1e-13));
    }
  }
}
