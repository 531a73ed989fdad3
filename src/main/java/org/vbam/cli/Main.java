package org.vbam.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Optional;
import org.vbam.core.InvalidInputException;
import org.vbam.core.Outcome;
import org.vbam.core.SamplingException;
import org.vbam.io.MemoryFailure;
import org.vbam.options.Synonyms;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.UnmatchedArgumentException;

/** The command line's entry: picks the subcommand, and turns failures into an exit status. */
public final class Main {
  static final int FAILED = 1;
  static final int BAD_INPUT = 2;
  static final int NOT_CONVERGED = 3;

  private static final List<String> COMMANDS =
      List.of("sample", "resume", "summary", "report", "export", "reproduce", "bench", "backends");

  private Main() {}

  public static void main(String[] args) {
    PrintWriter err = new PrintWriter(System.err, true, UTF_8);
    if (args.length == 2 && args[0].equals(PostMortem.FLAG)) {
      PostMortem.afterCrash(Long.parseLong(args[1]), err);
      return;
    }
    Thread signals = new Thread(SchedulerSignals::install, "vbam-signals");
    signals.setDaemon(true);
    signals.start();
    System.exit(run(new PrintWriter(System.out, true, UTF_8), err, args));
  }

  /** Takes "help sample" for "sample --help", and "version" for "--version". */
  private static String[] asFlags(String[] words) {
    if (words.length == 0 || !List.of("help", "version").contains(words[0])) {
      return words;
    }
    String flag = "--" + words[0];
    return words.length > 1 && COMMANDS.contains(words[1])
        ? new String[] {words[1], flag}
        : new String[] {flag};
  }

  static int run(PrintWriter out, PrintWriter err, String... words) {
    String[] args = asFlags(words);
    CommandSpec root = CommandSpec.create().name("vbam").mixinStandardHelpOptions(true);
    root.version("vbam " + Main.class.getPackage().getImplementationVersion());
    root.usageMessage().description("Gradient-free MCMC for expensive densities.");
    CommandLine line = new CommandLine(root);
    // Building a subcommand's model is slow, so only the one that was asked for is built.
    boolean named = args.length > 0 && COMMANDS.contains(args[0]);
    for (String name : named ? List.of(args[0]) : COMMANDS) {
      CommandLine command = new CommandLine(command(name));
      command.getCommandSpec().mixinStandardHelpOptions(true).version(root.version());
      line.addSubcommand(name, command);
    }
    line.setOut(out).setErr(err).setExpandAtFiles(false).setUsageHelpWidth(100);
    line.setParameterExceptionHandler(Main::refuse);
    line.setExecutionExceptionHandler((e, command, parsed) -> handle(e, err));
    try {
      if (args.length == 0) {
        line.usage(err);
        return BAD_INPUT;
      }
      int status = line.execute(args);
      // These commands' output is all that they make, so a full disk must not pass unseen.
      if (status == 0 && List.of("summary", "bench").contains(args[0]) && out.checkError()) {
        err.println("vbam: Standard output could not be written in full.");
        return FAILED;
      }
      return status;
    } catch (OutOfMemoryError e) {
      err.println("vbam: " + MemoryFailure.message());
      return FAILED;
    } finally {
      out.flush();
      err.flush();
    }
  }

  private static Object command(String name) {
    return switch (name) {
      case "sample" -> new SampleCommand();
      case "resume" -> new ResumeCommand();
      case "summary" -> new SummaryCommand();
      case "report" -> new ReportCommand();
      case "export" -> new ExportCommand();
      case "reproduce" -> new ReproduceCommand();
      case "bench" -> new BenchCommand();
      case "backends" -> new BackendsCommand();
      default -> throw new IllegalArgumentException(name);
    };
  }

  private static int refuse(ParameterException e, String[] args) {
    CommandLine command = e.getCommandLine();
    PrintWriter err = command.getErr();
    err.println("vbam: " + e.getMessage());
    Optional<String> meant =
        e instanceof UnmatchedArgumentException unknown
            ? meant(unknown.getUnmatched().get(0), command)
            : Optional.empty();
    meant.ifPresentOrElse(
        word -> err.println("Use " + word + "."),
        () -> UnmatchedArgumentException.printSuggestions(e, err));
    err.println("See '" + command.getCommandSpec().qualifiedName() + " --help'.");
    return BAD_INPUT;
  }

  private static Optional<String> meant(String word, CommandLine command) {
    if (command.getParent() == null) {
      boolean samples = word.matches("run|fit|mcmc|--target.*|.*\\.(java|so)");
      return samples ? Optional.of("'vbam sample --target ...'") : Optional.empty();
    }
    if (word.equals("--resume")) {
      return Optional.of("'vbam resume DIR'");
    }
    return (word.matches("--model(=.*)?") ? Optional.of("target") : Synonyms.of(word))
        .map(name -> "--" + name)
        .filter(flag -> command.getCommandSpec().findOption(flag) != null);
  }

  private static int handle(Exception e, PrintWriter err) throws Exception {
    if (e instanceof InvalidInputException
        || e instanceof SamplingException
        || e instanceof UncheckedIOException) {
      return explain(e, err);
    }
    throw e;
  }

  /** Prints a failure without its stack trace, and returns the exit status. */
  static int explain(Exception e, PrintWriter err) {
    err.println("vbam: " + e.getMessage());
    err.flush();
    return status(e);
  }

  static int status(Exception failure) {
    return failure instanceof InvalidInputException ? BAD_INPUT : FAILED;
  }

  static int status(Outcome outcome) {
    return switch (outcome) {
      case CONVERGED, COMPLETED, APPROXIMATE -> 0;
      case NOT_CONVERGED -> NOT_CONVERGED;
      case INTERRUPTED -> FAILED;
    };
  }
}
