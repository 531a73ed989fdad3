package org.vbam.adapt;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.DoubleStream;
import org.vbam.linalg.LinearAlgebraBackend.Op;
import org.vbam.linalg.Matrices;
import org.vbam.linalg.Matrix;
import org.vbam.linalg.device.DeviceBackend;
import org.vbam.map.MapMixture;
import org.vbam.map.TransportMap;

/**
 * The map on the device, and each chain's {@link MappedState}, as kernels/map.cuh reads them. A
 * linear layer is one gemm over all chains, and the layers between two such are one launch.
 */
final class DeviceMap {
  private final DeviceBackend device;
  private final List<PooledProposal> proposals;
  private final int d;
  private final Matrix candidates;
  private final Matrix pendings;
  private final Matrix labels;
  private boolean identity = true;
  private Matrix table;

  /** Each chain's y and y′, and two places for its vector on the way through a map. */
  private Matrix mapped;

  private Matrix trials;
  private List<Matrix> places = List.of();

  /** What takes the chains from y′ to their candidates, and the matrices that it needs. */
  private final List<Runnable> stages = new ArrayList<>();

  private final List<Matrix> matrices = new ArrayList<>();

  DeviceMap(
      DeviceBackend device, List<PooledProposal> proposals, Matrix candidates, Matrix pendings) {
    this.device = device;
    this.proposals = proposals;
    this.candidates = candidates;
    this.pendings = pendings;
    d = candidates.rows();
    table = device.allocate(1, 1);
    mapped = device.allocate(1, 1);
    trials = device.allocate(1, 1);
    labels = device.allocate(2, proposals.size());
  }

  void use(MapMixture mixture) {
    identity = mixture.isIdentity();
    device.await();
    table.close();
    matrices.forEach(Matrix::close);
    matrices.clear();
    stages.clear();
    table = Matrices.upload(device, identity ? new double[1] : mixture.table());
    if (!identity && places.isEmpty()) {
      mapped = device.allocate(d, proposals.size());
      trials = device.allocate(d, proposals.size());
      places = List.of(device.allocate(d, proposals.size()), device.allocate(d, proposals.size()));
    }
    for (int label = 0; label < mixture.size() && !identity; label++) {
      addStages(mixture.maps().get(label), label, false);
    }
    for (int label = 0; label < mixture.size() && mixture.size() > 1; label++) {
      addStages(mixture.maps().get(label), label, true);
    }
  }

  /** The kernel shifts a linear layer's centre: before its product forward, and after it back. */
  private void addStages(TransportMap map, int label, boolean forward) {
    int count = map.layers().size();
    Matrix from = forward ? candidates : trials;
    int first = 0;
    for (int k = 0; k < count; k++) {
      Optional<double[][]> rows = map.matrix(forward ? k : count - 1 - k, forward);
      if (rows.isPresent()) {
        int end = forward ? k + 1 : k;
        Matrix given = end == first ? from : addLayers(label, forward, first, end, false, from);
        Matrix product = other(given);
        Matrix matrix = Matrices.upload(device, rows.get());
        matrices.add(matrix);
        stages.add(() -> device.gemm(1, matrix, Op.PLAIN, given, Op.PLAIN, 0, product));
        from = product;
        first = end;
      }
    }
    addLayers(label, forward, first, count, true, from);
  }

  private Matrix addLayers(
      int label, boolean forward, int first, int end, boolean last, Matrix from) {
    Matrix to = other(from);
    int chains = proposals.size();
    Object[] arguments = {
      label,
      forward ? 1 : 0,
      first,
      end,
      last ? 1 : 0,
      from,
      to,
      table,
      d,
      chains,
      trials,
      candidates,
      pendings
    };
    stages.add(() -> device.launch("map_layers", DeviceBackend.warpEach(chains), arguments));
    return to;
  }

  private Matrix other(Matrix taken) {
    return places.get(places.get(0).equals(taken) ? 1 : 0);
  }

  boolean isIdentity() {
    return identity;
  }

  /** Queues the way from each chain's y′ to its candidate. */
  void queue() {
    stages.forEach(Runnable::run);
  }

  List<Object> arguments() {
    return List.of(table, mapped, labels, trials);
  }

  /** Returns the chains' y. */
  Matrix of(Matrix positions) {
    return identity ? positions : mapped;
  }

  void send() {
    List<MappedState> states = proposals.stream().map(PooledProposal::mapped).toList();
    device.upload(
        states.stream().flatMapToDouble(own -> DoubleStream.of(own.label, own.level)).toArray(),
        0,
        labels);
    if (!identity) {
      device.upload(
          states.stream().flatMapToDouble(own -> Arrays.stream(own.y)).toArray(), 0, mapped);
    }
  }

  void receive() {
    if (identity) {
      return;
    }
    double[] pairs = Matrices.values(device, labels);
    double[] all = Matrices.values(device, mapped);
    for (int c = 0; c < proposals.size(); c++) {
      MappedState own = proposals.get(c).mapped();
      own.label = (int) pairs[2 * c];
      own.level = pairs[2 * c + 1];
      System.arraycopy(all, c * d, own.y, 0, d);
    }
  }
}
