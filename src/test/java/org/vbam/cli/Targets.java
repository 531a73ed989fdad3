package org.vbam.cli;

import java.util.Arrays;
import org.vbam.Target;
import picocli.CommandLine;

/** Opens targets as the command line does. */
final class Targets {
  private Targets() {}

  static TargetOptions parse(Object... args) {
    String[] words = Arrays.stream(args).map(String::valueOf).toArray(String[]::new);
    return CommandLine.populateCommand(new TargetOptions(), words);
  }

  static Target open(Object... args) {
    return TargetFactory.open(parse(args), note -> {});
  }

  /** Lets a test open a target in another JVM. */
  public static void main(String[] args) {
    System.out.println(open((Object[]) args).dimension());
  }
}
