package org.vbam.run;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.Map;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.vbam.Fixtures;
import org.vbam.Vectors;
import org.vbam.chain.Chain;
import org.vbam.chain.Observer;
import org.vbam.core.Listener;
import org.vbam.filter.FilterState;
import org.vbam.filter.StateSpaceModel;
import org.vbam.linalg.Backends;
import org.vbam.linalg.LinearAlgebraBackend;
import org.vbam.linalg.TestBackends;
import org.vbam.options.Settings;
import org.vbam.parallel.Team;
import org.vbam.parallel.Workers;
import org.vbam.plan.Plan;
import org.vbam.plan.Request;
import org.vbam.random.RandomStream;
import org.vbam.state.Snapshot;
import org.vbam.state.SnapshotFormat;
import org.vbam.targets.Banana;

/** One chain with block 1, given the reference's random numbers, is the paper's Algorithm 2. */
class PaperChainTest {
  @ParameterizedTest
  @MethodSource("org.vbam.linalg.TestBackends#names")
  void followsTheReferenceChain(String name) {
    Vectors reference = Vectors.of("chain");
    double[][] normals = reference.get("normals").matrix();
    double[] uniforms = reference.get("uniforms").vector();
    RandomStream scripted =
        new RandomStream(0, 0) {
          @Override
          public void normals(long step, double[] out, int offset, int count) {
            System.arraycopy(normals[(int) step], 0, out, offset, count);
          }

          @Override
          public double acceptanceUniform(long step) {
            return uniforms[(int) step];
          }
        };
    Settings settings =
        Settings.of(
            Map.of(
                "method", "vbam", "chains", "1", "block", "1", "k0", "2", "tau", "0.8", "initial",
                "0,10,0"));
    Team team = new Team(null);
    Plan plan =
        new Plan(
            new Request(
                Fixtures.target(3, new Banana(3)::logDensity),
                settings,
                null,
                Map.of(),
                new Listener() {},
                null,
                null),
            null,
            team,
            note -> {});
    try (LinearAlgebraBackend backend = TestBackends.open(name);
        LinearAlgebraBackend host = Backends.openHost();
        Workers workers = new Workers(1)) {
      Evaluators evaluators = new Evaluators(plan, 1, backend, host, null);
      Engine engine =
          new Engine(
              plan, team, backend, evaluators, workers, List.of(), c -> scripted, warning -> {});
      Chain chain = engine.chains.get(0);
      chain.logDensity = plan.target.logDensity(chain.position);
      for (int k = 0; k < uniforms.length; k++) {
        engine.advance(k + 1, 0, Observer.NONE);
        reference.get("theta").list().get(k).isMatchedBy(chain.position);
        assertThat(engine.adaptation.proposal(0).scale())
            .isCloseTo(reference.get("lambda").vector()[k], within(1e-9));
      }
      Snapshot saved = Snapshot.forSaving();
      engine.keepShared(saved);
      double[] values =
          SnapshotFormat.decode(SnapshotFormat.encode(saved)).keep("method/filter", new double[0]);
      FilterState end = FilterState.fromArray(StateSpaceModel.randomWalk(3, 0), values);
      reference.get("end").get("m").isMatchedBy(end.mean());
      reference.get("end").get("P").isMatchedBy(end.stateCovariance());
      reference.get("end").get("Sigma").isMatchedBy(end.noiseCovariance());
      assertThat(end.degreesOfFreedom()).isEqualTo(reference.get("end").get("nu").number());
    }
  }
}
