package org.vbam.parallel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.util.List;
import java.util.concurrent.Phaser;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

class LoopsTest {
  private static final double MUCH = 1e9;

  private final Workers workers = new Workers(2);
  private Runnable giveBack = () -> {};

  @BeforeEach
  void lend() {
    giveBack = Loops.lend(workers);
  }

  @AfterEach
  void close() {
    giveBack.run();
    workers.close();
  }

  private static List<Thread> threadsOfALoop() {
    return Loops.map(50, MUCH, task -> Thread.currentThread());
  }

  @Test
  void twoTasksRunAtOnceAndTheirOwnLoopsStayOnTheirThreads() {
    assumeTrue(Workers.CORES > 1, "There is one core");
    Phaser both = new Phaser(2);
    List<Thread> threads =
        Loops.map(
            2,
            MUCH,
            task -> {
              both.arriveAndAwaitAdvance();
              assertThat(threadsOfALoop()).containsOnly(Thread.currentThread());
              return Thread.currentThread();
            });
    assertThat(threads).doesNotHaveDuplicates();
  }

  @Test
  void resultsKeepTheirOrderAndAFailureIsPassedOn() {
    assertThat(Loops.map(4, MUCH, task -> 12 / (task + 1))).containsExactly(12, 6, 4, 3);
    assertThatThrownBy(() -> Loops.map(4, MUCH, task -> 12 / (3 - task)))
        .isInstanceOf(ArithmeticException.class);
  }

  /** Code in other JVM languages throws checked exceptions without declaring them. */
  @SuppressWarnings("unchecked")
  private static <T extends Throwable> void throwUndeclared(Throwable failure) throws T {
    throw (T) failure;
  }

  @Test
  @Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
  void aCheckedExceptionOnAnotherThreadIsPassedOn() {
    Phaser both = new Phaser(2);
    assertThatThrownBy(
            () ->
                workers.run(
                    2,
                    MUCH,
                    (task, worker) -> {
                      both.arriveAndAwaitAdvance();
                      if (worker > 0) {
                        LoopsTest.<RuntimeException>throwUndeclared(new IOException("no disk"));
                      }
                    }))
        .hasRootCauseMessage("no disk");
  }

  @Test
  void workersThatWereGivenBackAreNotUsed() {
    giveBack.run();
    assertThat(threadsOfALoop()).containsOnly(Thread.currentThread());
  }
}
