package org.vbam.plan;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.vbam.core.InvalidInputException;
import org.vbam.parallel.Team;

/**
 * What must be the same on every rank. Each rank sets its own options, and the habit of seeding by
 * rank would make a run that its folder does not describe.
 */
public final class SharedSettings {
  private static final Set<String> PER_RANK =
      Set.of("out", "overwrite", "threads", "workers", "device");

  private SharedSettings() {}

  /** Every rank throws the same error if any differs from rank 0. */
  public static void require(Request request, Team team) {
    StringBuilder own = new StringBuilder("the dimension=" + request.target().dimension());
    request
        .settings()
        .texts()
        .forEach(
            (name, text) -> {
              if (!PER_RANK.contains(name)) {
                own.append("\nthe option '").append(name).append("'=").append(text.hashCode());
              }
            });
    byte[][] all = team.gather(own.toString().getBytes(UTF_8));
    List<String> first = new String(all[0], UTF_8).lines().toList();
    for (int rank = 1; rank < all.length; rank++) {
      List<String> other = new String(all[rank], UTF_8).lines().toList();
      for (String line : Stream.concat(first.stream(), other.stream()).toList()) {
        if (first.contains(line) != other.contains(line)) {
          throw new InvalidInputException(
              "Ranks 0 and "
                  + rank
                  + " differ in "
                  + line.substring(0, line.indexOf('='))
                  + ". Give every rank the same settings, the seed too: each chain gets its own"
                  + " stream from it.");
        }
      }
    }
  }
}
