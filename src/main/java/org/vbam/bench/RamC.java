package org.vbam.bench;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;

/** The baseline: robust adaptive Metropolis in tuned C, built with the flags that it states. */
final class RamC {
  static final String NAME = "ram.c";

  private final Scratch scratch;
  private final String program;

  private RamC(Scratch scratch, String program) {
    this.scratch = scratch;
    this.program = program;
  }

  static Optional<RamC> compile(Scratch scratch, Consumer<String> notes) {
    Path source = scratch.extract(NAME);
    String program = scratch.fresh("ram").toString();
    String obstacle = "no C compiler (gcc, cc or clang) was found";
    for (String compiler : List.of("gcc", "cc", "clang")) {
      List<String> command =
          List.of(
              compiler,
              "-O3",
              "-march=native",
              "-ffast-math",
              source.toString(),
              "-o",
              program,
              "-lm");
      Child build = Child.run(scratch, command, Map.of());
      if (build.status() == 0) {
        return Optional.of(new RamC(scratch, program));
      }
      if (build.status() > 0) {
        obstacle = compiler + " failed: " + build.err();
      }
    }
    notes.accept("Leaving out " + NAME + ": " + obstacle + ".");
    return Optional.empty();
  }

  Child run(int dimension, long steps) {
    List<String> command = List.of(program, Integer.toString(dimension), Long.toString(steps));
    return Child.run(scratch, command, Map.of()).checked(NAME);
  }

  /** Takes the program's own clock, which leaves out its start and set-up. */
  TimedWork trial(int dimension) {
    // Its clock counts microseconds, so a unit has enough steps to move it.
    long unit = 100;
    return new TimedWork(
        unit, n -> run(dimension, n * unit).numbers()[1] * 1e-6 * (double) (n * unit));
  }
}
