package org.vbam.chainfiles;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.vbam.Scripts;
import org.vbam.cli.Cli;
import org.vbam.diagnostics.Series;

/** R and NumPy read our files with the very lines of the manual. */
public class OutsideReadersTest {
  private static final List<String> NAMES = RunFolders.AWKWARD_NAMES;
  private static final double[][][] ROWS = RunFolders.rows(4, 301, 1 + NAMES.size());

  public static List<String> manual(String language) throws IOException {
    return Pattern.compile("(?s)```" + language + "\n(.*?)```")
        .matcher(Files.readString(Path.of("docs/output.md")))
        .results()
        .map(block -> block.group(1))
        .toList();
  }

  @Test
  void posteriorAndCodaReadTheRunAndAgreeWithOurSummary(@TempDir Path folder) throws Exception {
    Path run = RunFolders.write(folder.resolve("run"), ChainFormat.CSV, NAMES, ROWS);
    Files.writeString(run.resolve("summary.csv"), Cli.run("summary", run, "--csv").out());
    String check =
        """
        library(posterior)
        theirs <- summarise_draws(draws, mean, sd, mcse_mean, ~quantile2(.x, c(0.05, 0.5, 0.95)),
                                  ess_bulk, ess_tail, rhat)[-1, ]
        ours <- read.csv("run/summary.csv", encoding = "UTF-8")
        stopifnot(identical(names(ours)[-1], names(theirs)[-1]))
        say <- function(tag, x) writeLines(paste(c(tag, x), collapse = "\\t"))
        digits <- function(x) sprintf("%.17g", as.numeric(unlist(x)))
        say("names", ours$parameter)
        say("columns", coda::varnames(mcmc))
        say("shape", c(dim(draws), coda::niter(mcmc), coda::nchain(mcmc)))
        say("last", digits(mcmc[[4]][301, ]))
        say("ours", digits(ours[-1]))
        say("theirs", digits(lapply(theirs[-1], unclass)))
        """;
    List<String> said = Scripts.runR(folder, manual("r").get(0) + check);
    assertThat(line(said, "names"))
        .containsExactlyElementsOf(NAMES.stream().map(n -> n.replace("=", "'=")).toList());
    assertThat(line(said, "columns"))
        .containsExactly(
            "lp__", "beta.1.2", "rate_1_h", "say_a", "σ2", "cmd", "a_b", "a_b_2", "tau_", "n");
    assertThat(line(said, "shape")).containsExactly("301", "4", "10", "301", "4");
    Series.assertAgree("coda's last row", ROWS[3][300], line(said, "last"));
    double[] ours = Arrays.stream(line(said, "ours")).mapToDouble(Double::parseDouble).toArray();
    assertThat(ours).hasSize(9 * NAMES.size());
    Series.assertAgree("summary.csv", ours, line(said, "theirs"));
  }

  @ParameterizedTest
  @EnumSource
  void numPyReadsEveryBit(ChainFormat format, @TempDir Path folder) throws Exception {
    RunFolders.write(folder.resolve("run"), format, NAMES, ROWS);
    List<String> blocks = manual("python");
    String csv = blocks.get(0);
    String lines =
        format == ChainFormat.CSV ? csv : csv.substring(0, csv.indexOf("draws =")) + blocks.get(1);
    String check =
        """
        print("names", *names[1:], sep="\\t")
        print("shape", *draws.shape, sep="\\t")
        print("values", *[float(v).hex() for v in draws.ravel()], sep="\\t")
        """;
    List<String> said = Scripts.runPython(folder, lines + check);
    assertThat(line(said, "names")).containsExactlyElementsOf(NAMES);
    assertThat(line(said, "shape")).containsExactly("4", "301", "10");
    assertThat(Arrays.stream(line(said, "values")).mapToDouble(Double::parseDouble).toArray())
        .isEqualTo(
            Arrays.stream(ROWS).flatMap(Arrays::stream).flatMapToDouble(Arrays::stream).toArray());
  }

  private static String[] line(List<String> said, String tag) {
    String found = said.stream().filter(l -> l.startsWith(tag + "\t")).findFirst().orElseThrow();
    return found.substring(tag.length() + 1).split("\t", -1);
  }
}
