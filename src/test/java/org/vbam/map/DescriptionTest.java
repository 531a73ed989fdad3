package org.vbam.map;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.BitSet;
import java.util.List;
import org.junit.jupiter.api.Test;

class DescriptionTest {
  @Test
  void onlyNumberedNeighboursMakeARange() {
    List<String> names = List.of("beta", "gamma", "I0", "w[1]", "w[2]", "w[3]", "tau");
    BitSet all = new BitSet();
    all.set(0, names.size());
    assertThat(Description.list(all, names)).isEqualTo("beta, gamma, I0, w[1] to w[3] and tau");
  }
}
