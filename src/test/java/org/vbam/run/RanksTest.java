package org.vbam.run;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.vbam.Fixtures.target;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.vbam.Fixtures;
import org.vbam.Result;
import org.vbam.Sampler;
import org.vbam.Target;
import org.vbam.chainfiles.ChainFiles;
import org.vbam.core.InvalidInputException;
import org.vbam.core.Outcome;
import org.vbam.core.SamplingException;
import org.vbam.draws.DrawStore;

class RanksTest {
  @TempDir Path folder;

  private static Sampler.Builder eight(Target target) {
    return Sampler.builder(target).seed(5).chains(8).warmup(150).steps(150);
  }

  private static void assertSameDraws(Object result, Result expected) {
    assertThat(result).isInstanceOf(Result.class);
    double[][][] actual = Fixtures.all(((Result) result).draws());
    double[][][] wanted = Fixtures.all(expected.draws());
    for (int q = 0; q < wanted.length; q++) {
      for (int c = 0; c < 8; c++) {
        assertThat(actual[q][c]).containsExactly(wanted[q][c], within(1e-8));
      }
    }
  }

  @ParameterizedTest
  @CsvSource({"auto,2", "auto,3", "vbam,4", "am,2"})
  void ranksAgreeWithOneProcessAndShareItsWork(String method, int ranks)
      throws InterruptedException {
    Result alone = eight(target(5, Fixtures::skewed)).method(method).build().run();
    AtomicLong[] calls = new AtomicLong[ranks];
    List<Object> results =
        ThreadRanks.run(
            ranks,
            world -> {
              AtomicLong own = new AtomicLong();
              calls[world.rank()] = own;
              Target counting = target(5, x -> Fixtures.skewed(x) + 0 * own.incrementAndGet());
              return eight(counting).method(method).communicator(world).build().run();
            });
    results.forEach(result -> assertSameDraws(result, alone));
    assertThat(List.of(calls).stream().mapToLong(AtomicLong::get).sum())
        .isEqualTo(alone.evaluations());
    assertThat(calls).allMatch(own -> own.get() > alone.evaluations() / ranks / 2);
  }

  @Test
  void ranksWithOtherSettingsAreRefused() throws InterruptedException {
    assertThat(
            ThreadRanks.run(
                2,
                world ->
                    eight(target(2, Fixtures::normal))
                        .seed(world.rank())
                        .communicator(world)
                        .build()
                        .run()))
        .allMatch(e -> e.toString().contains("differ in the option 'seed'"));
  }

  @Test
  void aFolderThatCannotBeMadeEndsEveryRank() throws IOException, InterruptedException {
    Path file = Files.writeString(folder.resolve("file"), "");
    assertThat(
            ThreadRanks.run(
                2,
                world ->
                    eight(target(2, Fixtures::normal)).out(file).communicator(world).build().run()))
        .allMatch(
            e ->
                e instanceof InvalidInputException refusal
                    && refusal.getSuppressed().length == 0
                    && refusal.getMessage().contains("is a file"));
  }

  @Test
  void ranksAgreeOnASeedAndOnWhenToStop() throws InterruptedException {
    List<Object> results =
        ThreadRanks.run(
            3,
            world ->
                Sampler.builder(target(2, Fixtures::normal)).communicator(world).build().run());
    assertThat(results)
        .allMatch(r -> r instanceof Result result && result.outcome() == Outcome.CONVERGED);
    assertThat(
            results.stream()
                .map(r -> ((Result) r).seed() + ((Result) r).summary().toCsv())
                .distinct())
        .hasSize(1);
    assertThat(((Result) results.get(0)).draws().chains()).isEqualTo(6);
  }

  @ParameterizedTest
  @ValueSource(ints = {1500, 900, 150})
  void anErrorOnOneRankEndsAllAndOtherRanksCanGoOn(int beforeEnd) throws InterruptedException {
    // Rank 1's last 600 calls are in sampling, the 600 before in warm-up, and the rest in the
    // start.
    long[] total = new long[2];
    ThreadRanks.run(
        2,
        world ->
            eight(target(5, x -> Fixtures.skewed(x) + 0 * total[world.rank()]++))
                .communicator(world)
                .build()
                .run());
    long failAt = total[1] - beforeEnd;
    List<Object> failures =
        ThreadRanks.run(
            2,
            world -> {
              int[] calls = {0};
              Target failing =
                  target(
                      5,
                      x -> {
                        if (world.rank() == 1 && ++calls[0] == failAt) {
                          throw new SamplingException("power cut");
                        }
                        return Fixtures.skewed(x);
                      });
              return eight(failing)
                  .communicator(world)
                  .out(folder)
                  .set("checkpoint-every", "1ms")
                  .build()
                  .run();
            });
    assertThat(failures)
        .allMatch(
            e ->
                e instanceof SamplingException failure
                    && failure.getMessage().contains("power cut"));
    try (DrawStore draws = ChainFiles.readRun(folder)) {
      assertThat(draws.length() > 0).isEqualTo(beforeEnd < 600);
    }
    Result alone = eight(target(5, Fixtures::skewed)).build().run();
    ThreadRanks.run(
            3,
            world ->
                Sampler.resume(target(5, Fixtures::skewed), folder)
                    .communicator(world)
                    .build()
                    .run())
        .forEach(result -> assertSameDraws(result, alone));
  }
}
