package org.vbam.chain;

import java.util.List;
import java.util.Optional;
import org.vbam.evaluation.Counts;
import org.vbam.evaluation.Dispatcher;
import org.vbam.parallel.Workers;

/**
 * Runs the chains on the host: groups of them side by side on threads, or for a slow target all of
 * them through its dispatcher. Both ways make the same steps.
 */
public record HostChains(List<ChainGroup> groups, Workers workers, Optional<Ahead> ahead)
    implements ChainRunner {
  /** All the chains as one group, and what feeds their workers. */
  public record Ahead(ChainGroup all, Dispatcher dispatcher, Prefetcher prefetcher) {}

  @Override
  public void advance(long first, long end, double seconds, Observer observer) {
    ahead
        .filter(slow -> slow.dispatcher().isOn())
        .ifPresentOrElse(
            slow -> slow.all().advance(first, end, observer, slow.dispatcher(), slow.prefetcher()),
            () ->
                workers.run(
                    groups.size(),
                    seconds,
                    (group, worker) -> groups.get(group).advance(first, end, observer)));
  }

  @Override
  public void headFor(long step) {
    ahead.ifPresent(slow -> slow.prefetcher().horizon = step);
  }

  @Override
  public void moveCountsTo(Counts counts) {
    groups.forEach(group -> counts.take(group.counts()));
    ahead.ifPresent(
        slow -> {
          counts.take(slow.all().counts());
          counts.take(slow.dispatcher().counts);
        });
  }
}
