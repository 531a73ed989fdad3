package org.vbam.plan;

import java.nio.file.Path;
import java.util.List;

/** Who runs the sampler, and so how advice must be spelt for them to follow it. */
public enum Caller {
  COMMAND_LINE,
  JAVA,
  PYTHON,
  /** A program in C or Fortran. */
  C;

  /** What stands for the model in Python's advice. */
  public static final String PYTHON_FUNCTION = "log_density";

  /** Returns the way to go on with a run. A command is ready to paste into a shell. */
  public String resume(Path folder) {
    String text = folder.toString();
    String quoted =
        '"' + text.replaceAll(this == COMMAND_LINE ? "[\"$`\\\\]" : "[\"\\\\]", "\\\\$0") + '"';
    return switch (this) {
      case COMMAND_LINE -> "vbam resume " + (text.matches("[\\w./:+@,=-]+") ? text : quoted);
      case JAVA -> "Sampler.resume(target, Path.of(" + quoted + "))";
      case PYTHON -> "vbam.resume(" + quoted + ", " + PYTHON_FUNCTION + ")";
      case C -> "vbam_resume(d, " + quoted + ", &sampler)";
    };
  }

  /** Returns the way to go on with a run under some {@link #setting}s. */
  public String resume(Path folder, List<String> settings) {
    String call = resume(folder);
    return switch (this) {
      case COMMAND_LINE -> call + " " + join(settings);
      case JAVA -> call + "." + join(settings);
      case PYTHON -> call.substring(0, call.length() - 1) + ", " + join(settings) + ")";
      case C -> call + " and " + join(settings);
    };
  }

  public String join(List<String> settings) {
    return String.join(
        switch (this) {
          case COMMAND_LINE -> " ";
          case JAVA -> ".";
          case PYTHON -> ", ";
          case C -> " and ";
        },
        settings);
  }

  public String setting(String option, boolean on) {
    return switch (this) {
      case COMMAND_LINE -> (on ? "--" : "--no-") + option;
      case JAVA -> "set(\"" + option + "\", " + on + ")";
      case PYTHON -> option.replace('-', '_') + (on ? "=True" : "=False");
      case C -> "vbam_set(sampler, \"" + option + "\", \"" + on + "\")";
    };
  }

  public String setting(String option, long value) {
    return switch (this) {
      case COMMAND_LINE -> "--" + option + " " + value;
      case JAVA -> "set(\"" + option + "\", " + value + "L)";
      case PYTHON -> option.replace('-', '_') + "=" + value;
      case C -> "vbam_set(sampler, \"" + option + "\", \"" + value + "\")";
    };
  }

  /** Says what would let a target that is evaluated on one thread use more. */
  public String waysToUseCores() {
    return switch (this) {
      case COMMAND_LINE ->
          "If the model is thread-safe, say so with isThreadSafe() or vbam_target_thread_safe(); if not, use --workers.";
      case JAVA -> "If it is thread-safe, say so by overriding isThreadSafe().";
      case PYTHON -> "Give it a pool.";
      case C -> "Evaluate a batch's points in parallel with vbam_run_batch, or use vbam_set_mpi.";
    };
  }
}
