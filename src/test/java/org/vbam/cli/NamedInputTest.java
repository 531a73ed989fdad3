package org.vbam.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.vbam.Fixtures;
import org.vbam.chainfiles.ChainFiles;
import org.vbam.draws.DrawStore;

/** Files that name parameters, and the start inside bounds. A '/' in a case ends a line. */
class NamedInputTest {
  private static final String SHORT =
      " --no-search --warmup=0 --steps=1 --chains=1 --curvature=off";

  @TempDir Path folder;

  private Path file(String name, String text) throws IOException {
    return Files.writeString(folder.resolve(name), text.replace('/', '\n') + "\n");
  }

  private Cli sample(String options, Object... more) {
    List<Object> args = new ArrayList<>(List.of("sample", "--seed=1", "--overwrite"));
    args.addAll(List.of("--out", folder.resolve("run")));
    args.addAll(List.of(options.split(" ", -1)));
    args.addAll(List.of(more));
    return Cli.run(args.toArray());
  }

  private String setting(Cli run, String name) {
    assertThat(run.status()).as(run.err()).isZero();
    Map<?, ?> settings = (Map<?, ?>) ChainFiles.readRecord(folder.resolve("run")).get("settings");
    return settings.get(name).toString().replaceAll("\\.0\\b", "");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "initial | name,value/k3,0.3/k2,1.5/k1,15 | 15,1.5,0.3",
        "initial | value,unit,parameter/0.3,hours,k3/1.5,days,k2/15,years,k1 | 15,1.5,0.3",
        "initial | k3 0.3/k1 15/k2 1.5 | 15,1.5,0.3",
        "initial | k2,k3,k1/1.5,0.3,15 | 15,1.5,0.3",
        "initial | # k2 k3 k1/1.5 0.3 15 | 15,1.5,0.3",
        "initial | # my best guess/15 1.5 0.3 | 15,1.5,0.3",
        "initial | ,0/k3,0.3/k1,15/k2,1.5 | 15,1.5,0.3",
        "initial | \"x\"/\"k3\" 0.3/\"k1\" 15/\"k2\" 1.5 | 15,1.5,0.3",
        "initial | ,k3,k2,k1/best,0.3,1.5,15 | 15,1.5,0.3",
        "initial | \"\",\"V1\",\"V2\",\"V3\"/\"1\",15,1.5,0.3 | 15,1.5,0.3",
        "initial | guess/15/1.5/0.3 | 15,1.5,0.3",
        "initial | value/2 | 2,2,2",
        "upper | name,value/k2,7 | 10000,7,10000",
        "upper | k2/7 | 10000,7,10000",
        "sigma0 | k3,k1,k2/3,0.5,0/0.5,1,0/0,0,2 | 1,0,0.5;0,2,0;0.5,0,3",
        "sigma0 | ,k3,k1,k2/k1,0.5,1,0/k2,0,0,2/k3,3,0.5,0 | 1,0,0.5;0,2,0;0.5,0,3",
        "sigma0 | k3,3/k1,1/k2,2 | 1,2,3"
      })
  void valuesGoToTheParametersThatTheyName(String option, String text, String expected)
      throws IOException {
    Cli run = sample("--target=himmelblau" + SHORT, "--" + option, file("in.csv", text));
    assertThat(setting(run, option)).isEqualTo(expected);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "name,lower,upper/theta.2,1,2 | -inf,1 | inf,2",
        "name,upper,lower/theta[2],2,1/theta.1,4,3 | 3,1 | 4,2",
        "theta.2 1 2/theta.1 3 4 | 3,1 | 4,2",
        "theta.2,theta.1/1,3/2,4 | 3,1 | 4,2",
        "side,theta.2/upper,2/lower,1 | -inf,1 | inf,2",
        ",lower,upper/theta.2,1,2/theta.1,3,4 | 3,1 | 4,2"
      })
  void boundsMayNameOnlySome(String text, String lower, String upper) throws IOException {
    Cli run = sample("--target=gaussian --dim=2" + SHORT, "--bounds", file("in.csv", text));
    assertThat(setting(run, "lower").replace("Infinity", "inf")).isEqualTo(lower);
    assertThat(setting(run, "upper").replace("Infinity", "inf")).isEqualTo(upper);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "bounds | name,lower,upper/k4,0,1 | 'k4' is not a parameter",
        "bounds | name,lower,upper/k1,0,20/k1,0,30 | 'k1' is named twice",
        "initial | a,b,c/1,2,3 | 'a' is not a parameter",
        "initial | k1,k3/1,2 | no value for 'k2'",
        "initial | k1/15 | no value for 'k2'",
        "initial | ,0/2,0.3/0,15/1,1.5 | '2' is not a parameter",
        "upper | name,upper/k1,about 50/k2,9/k3,9 | 'about 50' is not a number",
        "lower | kk1/1 | 'kk1' is not a parameter",
        "sigma0 | k1,k2,K3/1,0,0/0,1,0/0,0,1 | 'K3' is not a parameter"
      })
  void aNameThatDoesNotFitIsQuoted(String option, String text, String message) throws IOException {
    Cli run = sample("--target=himmelblau" + SHORT, "--" + option, file("in.csv", text));
    assertThat(run.status()).isEqualTo(2);
    assertThat(run.err()).contains("in.csv", message);
    assertThat(folder.resolve("run")).doesNotExist();
  }

  @Test
  void aCovarianceLendsItsNamesToTheMeanAndTheBoundsAcrossAResume() throws IOException {
    Cli run =
        sample(
            "--target=gaussian",
            "--covariance",
            file("cov.csv", "a,b,c/1,0,0/0,4,0/0,0,1"),
            "--mean",
            file("mean.csv", "name,value/b,100/a,0/c,-5"),
            "--bounds",
            file("bounds.csv", "name,lower,upper/c,-5,inf"));
    assertThat(run.status()).as(run.err()).isZero();
    assertThat(Cli.run("resume", folder.resolve("run"), "--target-ess=2000").status()).isZero();
    try (DrawStore draws = ChainFiles.readRun(folder.resolve("run"))) {
      Fixtures.assertMean(Fixtures.chains(draws, 1), 0, 1);
      Fixtures.assertMean(Fixtures.chains(draws, 2), 100, 2);
      // The half-normal distribution.
      Fixtures.assertMean(
          Fixtures.chains(draws, 3), -5 + Math.sqrt(2 / Math.PI), Math.sqrt(1 - 2 / Math.PI));
    }
  }

  @Test
  void theFiltersMatricesAreMatchedWhereTheyNameParameters() throws IOException {
    Cli run =
        sample(
            "--target=himmelblau --method=vbam --warmup=0 --steps=1",
            "--m0",
            file("m.csv", "k3,k2,k1/3,2,1"),
            "--p0",
            file("p.csv", "s,t,u/3,2,1"));
    assertThat(setting(run, "m0")).isEqualTo("1,2,3");
    assertThat(setting(run, "p0")).isEqualTo("3,2,1");
  }

  private static final String NAMED_BY_ARGUMENT =
      """
        public class Model implements org.vbam.Target {
          java.util.List<String> names;
          public Model(String text) { names = java.util.List.of(text.split(",")); }
          public int dimension() { return names.size(); }
          public java.util.List<String> names() { return names; }
          public double logDensity(double[] x) {
            return -java.util.stream.IntStream.range(0, x.length)
                .mapToDouble(i -> Math.pow(x[i] - (names.get(i).equals("far") ? 500 : 20), 2)).sum();
          }
        }
        """;

  @Test
  void anEarlierRunIsMatchedByName() throws IOException {
    String target =
        "--target=" + Files.writeString(folder.resolve("Model.java"), NAMED_BY_ARGUMENT);
    assertThat(sample(target, "--target-arg=near,far").status()).isZero();
    Path earlier = Files.move(folder.resolve("run"), folder.resolve("earlier"));
    Cli run = sample(target + SHORT, "--target-arg=far,near", "--start-from", earlier);
    String first = setting(run, "initial").split(",", -1)[0];
    assertThat(Double.parseDouble(first)).isCloseTo(500, within(5.0));
  }

  @Test
  void anEarlierRunWithFewerParametersGivesTheStartOfThoseItHas() throws IOException {
    String target =
        "--target=" + Files.writeString(folder.resolve("Model.java"), NAMED_BY_ARGUMENT);
    assertThat(sample(target, "--target-arg=near,far").status()).isZero();
    Path earlier = Files.move(folder.resolve("run"), folder.resolve("earlier"));
    assertThat(sample(target + SHORT, "--target-arg=x,y,z", "--start-from", earlier).err())
        .contains("of some with the same names");
    Cli run = sample(target + SHORT, "--target-arg=far,new,near", "--start-from", earlier);
    assertThat(
            Stream.of(setting(run, "initial").split(",", -1))
                .mapToDouble(Double::parseDouble)
                .toArray())
        .containsExactly(new double[] {500, 0, 20}, within(5.0));
  }

  @Test
  void aStartThatTheUserDidNotGiveMovesInsideTheBounds() {
    assertThat(sample("--target=gaussian --dim=3 --lower=0").status()).isZero();
    Cli moved = sample("--target=himmelblau --lower=0,2,0 --upper=12,inf,inf" + SHORT);
    assertThat(setting(moved, "initial")).isEqualTo("9,2.5,0.3");
    Cli given = sample("--target=gaussian --dim=3 --lower=0 --initial=0");
    assertThat(given.status()).isEqualTo(2);
    assertThat(given.err()).contains("not strictly inside");
  }

  @Test
  void rowsThatStartLikeCommentsAreReportedEvenWhenQuiet() throws IOException {
    Path data = file("data.csv", "# made in 2024/id,age,y/#1,30,1/#2,35,0/3,40,0/4,50,1/5,45,0");
    Cli run = sample("--target=logistic --quiet" + SHORT, "--data", data);
    assertThat(run.err()).contains("Warning: ", "2 rows are left out as comments: lines 3, 4.");
    Path bounds = file("bounds.csv", "name,lower,upper/k1,0,99/% k2,0,9");
    assertThat(sample("--target=himmelblau --quiet" + SHORT, "--bounds", bounds).err())
        .contains("1 row is left out as a comment: line 3.");
  }
}
