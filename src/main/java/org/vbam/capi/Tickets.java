package org.vbam.capi;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.vbam.evaluation.Evaluation;
import org.vbam.evaluation.TicketPool;
import org.vbam.evaluation.WorkerPool;

/**
 * The host's density under vbam_take and vbam_give. Each turn shows the host a row for every
 * ticket. A row's point begins with NaN unless it is new, and its value is {@link #OWED} while it
 * is out.
 */
abstract class Tickets extends HostTarget implements WorkerPool {
  /** As in native/src/tickets.c. */
  private static final double OWED = -0x1.badcafep1023;

  private final TicketPool pool =
      new TicketPool() {
        private double[] values = new double[0];

        @Override
        protected List<Integer> trade(
            Map<Integer, Evaluation> sent, Map<Integer, Evaluation> out, int places) {
          int each = predictions + derivedNames().size();
          values = Arrays.copyOf(values, places * (1 + each));
          double[] none = new double[dimension()];
          none[0] = Double.NaN;
          double[][] points = new double[places][];
          Arrays.fill(points, none);
          sent.forEach(
              (ticket, job) -> {
                points[ticket] = job.point;
                values[ticket] = OWED;
                Arrays.fill(
                    values, places + ticket * each, places + (ticket + 1) * each, Double.NaN);
              });
          Host.evaluateAll(worker, points, places, each, values);
          afterCall.run();
          List<Integer> answered =
              out.keySet().stream().filter(ticket -> values[ticket] != OWED).toList();
          for (int ticket : answered) {
            double[] results = Objects.requireNonNull(out.get(ticket)).results;
            results[0] = values[ticket];
            System.arraycopy(values, places + ticket * each, results, 1, results.length - 1);
          }
          return answered;
        }
      };

  Tickets(Facts facts) {
    super(facts);
  }

  @Override
  public void allow(int slots) {
    pool.allow(slots);
  }

  @Override
  public List<Evaluation> exchange(List<Evaluation> fresh) {
    return pool.exchange(fresh);
  }

  @Override
  public double logDensity(double[] x) {
    return logDensity(x, new double[0]);
  }

  @Override
  public double logDensity(double[] x, double[] derived) {
    return pool.evaluate(x, derived);
  }
}
