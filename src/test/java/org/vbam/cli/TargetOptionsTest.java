package org.vbam.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.vbam.Target;
import org.vbam.core.InvalidInputException;
import org.vbam.targets.Gaussian;

class TargetOptionsTest {
  @TempDir Path folder;

  private static Target open(String words) {
    return Targets.open((Object[]) words.split(" "));
  }

  @ParameterizedTest
  @CsvSource({
    "gaussian --dim 3, Gaussian, 3",
    "student-t --dim 4 --dof 2.5 --target-seed 9, StudentT, 4",
    "banana, Banana, 20",
    "banana --dim 2, Banana, 2",
    "strip, Strip, 2",
    "strip --dense-strip, Strip, 2",
    "monod, Monod, 2",
    "himmelblau, Himmelblau, 3"
  })
  void opensABuiltInTargetAndRestoresIt(String words, String type, int dimension) {
    TargetOptions options = Targets.parse((Object[]) ("--target " + words).split(" "));
    Target target = TargetFactory.open(options, note -> {});
    assertThat(target.getClass().getSimpleName()).isEqualTo(type);
    assertThat(target.dimension()).isEqualTo(dimension);
    assertThat(target.isThreadSafe()).isTrue();
    double[] x = target.initialPoint();
    x[0] += 0.25;
    Target restored =
        TargetFactory.open(
            TargetSettings.restore(TargetSettings.given(options), path -> path), note -> {});
    assertThat(restored.logDensity(x)).isFinite().isEqualTo(target.logDensity(x));
  }

  @Test
  void passesTheFlagsOn() {
    assertThat(((Gaussian) open("--target gaussian --dim 3")).covariance())
        .isDeepEqualTo(Gaussian.random(3, 1).covariance());
    assertThat(((Gaussian) open("--target gaussian --dim 3 --target-seed 2")).covariance())
        .isDeepEqualTo(Gaussian.random(3, 2).covariance());
    assertThat(open("--target strip").logDensity(new double[2])).isZero();
    assertThat(open("--target strip --dense-strip").logDensity(new double[2])).isPositive();
  }

  @ParameterizedTest
  @CsvSource({
    "--dim 3, Choose a --target",
    "--target gausian --dim 3, There is no target 'gausian'",
    "--target gaussian, either --dim D or --covariance",
    "--target gaussian --dim 2 --covariance c, not both",
    "--target gaussian --dim 2 --mean m, --mean goes with --covariance",
    "--target gaussian --covariance c --target-seed 2, --target-seed goes with --dim",
    "--target gaussian --covariance absent.csv, no such file",
    "--target gaussian --dim 0, at least 1",
    "--target gaussian --dim 100000, 320000 MB",
    "--target gaussian --dim 2 --dof 3, --dof does not apply to gaussian",
    "--target student-t --dim 2 --dof 0, --dof must be positive",
    "--target banana --dim 1, at least 2",
    "--target monod --dim 2, takes no options",
    "--target logistic, needs --data",
    "--target logistic --data d --prior-sd -1, --prior-sd must be positive",
    "--target Model.java --dim 2, --dim does not apply",
    "--target Absent.java, no such file",
    "--target libabsent.so, no such file",
    "--target a.B --classpath absent.jar, does not exist"
  })
  void refuses(String words, String message) {
    assertThatThrownBy(() -> open(words))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining(message);
  }

  @Test
  void restoresFromCopiesOfItsFiles() throws IOException {
    Path scale = Files.writeString(folder.resolve("scale.csv"), "4;0\n0;0,25\n");
    Path mean = Files.writeString(folder.resolve("mean.csv"), "1\n2\n");
    Path relative = Path.of("").toAbsolutePath().relativize(mean);
    TargetOptions options =
        Targets.parse("--target=student-t", "--dof=3", "--covariance", scale, "--mean", relative);
    Map<String, String> settings = new HashMap<>(TargetSettings.given(options));
    settings.put("chains", "4");
    assertThat(Path.of(settings.get("mean"))).isAbsolute();
    Map<Path, Path> copies = new HashMap<>();
    for (Path file : TargetSettings.inputFiles(options)) {
      copies.put(file, Files.move(file, folder.resolve("copy-" + copies.size())));
    }
    Target target = TargetFactory.open(TargetSettings.restore(settings, copies::get), note -> {});
    assertThat(target.logDensity(new double[] {3, 3}))
        .isCloseTo(-2.5 * Math.log(1 + (1 + 4) / 3.0), within(1e-14));
  }

  @Test
  void namesTheFileThatIsAtFault() throws IOException {
    Path matrix = Files.writeString(folder.resolve("c.csv"), "1,2\n2,1\n");
    Path mean = Files.writeString(folder.resolve("m.csv"), "1,2,3\n");
    assertThatThrownBy(() -> Targets.open("--target=gaussian", "--covariance", matrix))
        .hasMessageContainingAll("c.csv", "not positive definite");
    assertThatThrownBy(
            () -> Targets.open("--target=gaussian", "--covariance", matrix, "--mean", mean))
        .hasMessageContainingAll("m.csv has 3 values", "c.csv has 2 rows");
  }
}
