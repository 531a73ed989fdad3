package org.vbam.linalg.cuda;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.vbam.Sampler;
import org.vbam.Target;
import org.vbam.targets.Gaussian;

/** What a block of a run in steady state may ask of the device, as the stand-ins count it. */
class TrafficBudgetTest {
  private static final int CHAINS = 2;
  private static final int WARMUP_BLOCKS = 12;
  private static final int SAMPLING_BLOCKS = 4;

  private record Traffic(long allocations, long waits, long launches, long bytes) {
    static Traffic take() {
      Traffic traffic =
          new Traffic(
              StandIns.count("cuMemAlloc") + StandIns.count("cuMemAllocHost"),
              StandIns.count("cuStreamSynchronize"),
              StandIns.count("launches"),
              StandIns.count("bytes up") + StandIns.count("bytes down"));
      StandIns.reset();
      return traffic;
    }
  }

  /** A host target that reads the counters once in every block's worth of calls. */
  private static final class Meter implements Target {
    final List<Traffic> readings = new ArrayList<>();
    private final int dimension;
    private final int period;
    private long calls;

    Meter(int dimension, int period) {
      this.dimension = dimension;
      this.period = period;
    }

    @Override
    public int dimension() {
      return dimension;
    }

    @Override
    public double logDensity(double[] x) {
      if (++calls % period == 0) {
        readings.add(Traffic.take());
      }
      return -0.5 * Arrays.stream(x).map(value -> value * value).sum();
    }
  }

  @BeforeEach
  void start() {
    StandIns.require();
  }

  @AfterEach
  void nothingLeaksOrIsMisused() {
    StandIns.assertClean();
  }

  /** Returns the traffic of the last blocks of the warm-up, and then of those that follow it. */
  private static List<Traffic> measure(String method, int d, int block) {
    Meter meter = new Meter(d, CHAINS * block);
    Sampler.builder(meter)
        .seed(1)
        .backend("cuda")
        .method(method)
        .chains(CHAINS)
        .block(block)
        .warmup((long) (WARMUP_BLOCKS + 4) * block)
        .steps((long) SAMPLING_BLOCKS * block)
        .build()
        .run()
        .close();
    int end = meter.readings.size();
    return meter.readings.subList(end - WARMUP_BLOCKS - SAMPLING_BLOCKS, end);
  }

  @ParameterizedTest
  @CsvSource({"vbam, 1", "vbam, 6", "auto, 1", "auto, 6"})
  void aBlockAllocatesNothingWaitsAtMostTwiceAndMovesNoStateMatrix(String method, int block) {
    int d = 64;
    // Normals go up and products come down; the visited states go up; auto whitens each chain's.
    long doubles = (long) d * CHAINS * (3 * block + 2) + d + CHAINS * block + 16;
    assertThat(doubles).isLessThan(d * d);
    List<Traffic> blocks = new ArrayList<>(measure(method, d, block));
    if (method.equals("auto")) {
      // Not steady state: as the last window ends, auto reads m, P, Σ and its factor to judge them.
      // It reads the frozen factor once, which then serves all checks.
      for (int matrices : new int[] {3, 1}) {
        Traffic end = Collections.max(blocks, Comparator.comparingLong(Traffic::bytes));
        blocks.remove(end);
        assertThat(end.allocations()).isZero();
        assertThat(end.bytes())
            .isLessThanOrEqualTo((doubles + matrices * (d * d + d)) * Double.BYTES);
      }
    }
    assertThat(blocks)
        .allSatisfy(
            traffic -> {
              assertThat(traffic.allocations()).isZero();
              assertThat(traffic.waits()).isBetween(1L, 2L);
              assertThat(traffic.bytes()).isBetween(1L, doubles * Double.BYTES);
            });
  }

  @ParameterizedTest
  @CsvSource({"vbam", "auto"})
  void launchesDoNotGrowWithTheDimensionOrTheBlock(String method) {
    long small = mostLaunches(method, 3, 1);
    assertThat(small).isBetween(10L, 100L);
    assertThat(mostLaunches(method, 70, 1)).isLessThanOrEqualTo(small);
    assertThat(mostLaunches(method, 3, 300)).isLessThanOrEqualTo(small);
  }

  private static long mostLaunches(String method, int d, int block) {
    return measure(method, d, block).stream().mapToLong(Traffic::launches).max().orElseThrow();
  }

  private static Traffic ofARun(String method, long warmup, long steps) {
    StandIns.reset();
    Sampler.Builder run = Sampler.builder(Gaussian.random(40, 1)).seed(1).backend("cuda");
    run.method(method)
        .chains(64)
        .block(50)
        .thin(100)
        .warmup(warmup)
        .steps(steps)
        .build()
        .run()
        .close();
    return Traffic.take();
  }

  /** The difference between two runs leaves out their start. vbam adapts all the while. */
  @ParameterizedTest
  @CsvSource({"vbam", "auto"})
  void chainsOnTheDeviceHardlyCrossOrWait(String method) {
    Traffic shorter = ofARun(method, 100, 400);
    Traffic longer = ofARun(method, 100, 1400);
    double steps = 1000;
    double vectors = (longer.bytes() - shorter.bytes()) / (64 * steps) / (40 * Double.BYTES);
    double waits = (longer.waits() - shorter.waits()) / steps;
    double launches = (longer.launches() - shorter.launches()) / steps;
    assertThat(vectors).isBetween(0.01, 0.05);
    assertThat(waits).isLessThan(0.1);
    assertThat(launches).isBetween(3.0, 6.0);
    assertThat(longer.allocations()).isEqualTo(shorter.allocations());
  }
}
