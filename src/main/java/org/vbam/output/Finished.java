package org.vbam.output;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;
import org.vbam.calibration.Calibration;
import org.vbam.diagnostics.Summary;
import org.vbam.draws.DrawStore;
import org.vbam.draws.Roles;
import org.vbam.io.Json;
import org.vbam.linalg.Matrices;
import org.vbam.map.States;
import org.vbam.state.Snapshot;
import org.vbam.state.SnapshotFormat;

/**
 * What a run leaves in memory. The record is that of run.json. Ranks that only evaluate lack the
 * calibration.
 */
@SuppressWarnings("ArrayRecordComponent")
public record Finished(
    DrawStore draws,
    Summary summary,
    double[][] proposalCovariance,
    Optional<Calibration> calibration,
    List<double[]> predictions,
    Map<String, Object> record) {
  public String text(String key) {
    return String.valueOf(record.get(key));
  }

  /** Returns NaN for an undefined one. */
  public Number number(String key) {
    return record.get(key) instanceof Number number ? number : (Number) Double.NaN;
  }

  /** Returns it for another rank. */
  public byte[] encode() {
    Snapshot all = Snapshot.forSaving();
    all.keep("facts", Json.write(record));
    all.keep("columns", String.join("\0", draws.names()));
    all.keep("prediction-rows", predictions.size());
    all.keep("predictions", States.join(predictions.toArray(double[][]::new)));
    all.keep("covariance", Matrices.flatten(proposalCovariance));
    for (int c = 0; c < draws.chains(); c++) {
      int chain = c;
      all.keep(
          "chain/" + c,
          Matrices.flatten(
              IntStream.range(0, draws.names().size())
                  .mapToObj(q -> draws.read(chain, q, 1))
                  .toArray(double[][]::new)));
    }
    return SnapshotFormat.encode(all);
  }

  public static Finished decode(byte[] bytes) {
    Snapshot all = SnapshotFormat.decode(bytes);
    Map<String, Object> facts = Json.parse(all.keep("facts", ""));
    ToIntFunction<String> whole = key -> Integer.parseInt(String.valueOf(facts.get(key)));
    DrawStore draws =
        DrawStore.inMemory(
            List.of(all.keep("columns", "").split("\0")), whole.applyAsInt("chains"));
    draws.setRoles(Roles.of(facts));
    draws.setSuperchains(whole.applyAsInt("superchains"));
    for (int c = 0; c < draws.chains(); c++) {
      double[] rows = all.keep("chain/" + c, new double[0]);
      for (int at = 0; at < rows.length; at += draws.names().size()) {
        draws.append(c, rows, at);
      }
    }
    double[][] covariance =
        Matrices.rows(all.keep("covariance", new double[0]), whole.applyAsInt("dimension"));
    double[] flat = all.keep("predictions", new double[0]);
    int count = all.keep("prediction-rows", 0);
    List<double[]> predictions =
        IntStream.range(0, count)
            .mapToObj(
                n ->
                    Arrays.copyOfRange(
                        flat, flat.length / count * n, flat.length / count * (n + 1)))
            .toList();
    return new Finished(
        draws, Summary.of(draws, 1), covariance, Optional.empty(), predictions, facts);
  }
}
