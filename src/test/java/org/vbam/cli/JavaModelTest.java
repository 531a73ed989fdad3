package org.vbam.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.spi.ToolProvider;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.vbam.Target;
import org.vbam.core.InvalidInputException;

class JavaModelTest {
  private static final String CLASS_PATH = System.getProperty("java.class.path");

  @TempDir Path folder;

  private Path write(String name, String text) throws IOException {
    Path file = folder.resolve(name);
    Files.createDirectories(file.getParent());
    return Files.writeString(file, text);
  }

  private static String model(String members) {
    return "public class Model implements org.vbam.Target {\n"
        + members
        + "\npublic double logDensity(double[] x) { return -x[0]; } }\n";
  }

  @Test
  void compilesTheExample() {
    Target target = Targets.open("--target", "examples/Model.java");
    // The residuals of 1 + 2t are 0.1, -0.1, 0.2, -0.2 and 0.1.
    assertThat(target.logDensity(new double[] {1, 2})).isCloseTo(-0.22, within(1e-12));
  }

  @Test
  void compilesPackagesAndHelpersInMemoryAndAgainFromACopy() throws IOException {
    write("a/util/Sizes.java", "package a.util; public class Sizes { public static int n = 100; }");
    Path source =
        write(
            "a/b/Model.java",
            "\ufeffpackage a.b;\nclass Helper { int n = 20; }\n"
                + model(
                    """
                    final int n;
                    public Model(String text) { n = Integer.parseInt(text); }
                    public int dimension() { return a.util.Sizes.n + new Helper().n + n; }
                    """));
    TargetOptions options = Targets.parse("--target", source, "--target-arg", 3);
    assertThat(TargetFactory.open(options, note -> {}).dimension()).isEqualTo(123);
    try (Stream<Path> files = Files.walk(folder)) {
      assertThat(files.filter(Files::isRegularFile)).hasSize(2);
    }
    assertThat(TargetSettings.inputFiles(options)).containsExactly(source);
    Path copy = Files.move(source, folder.resolve("input-1.java"));
    assertThat(
            TargetFactory.open(
                    TargetSettings.restore(TargetSettings.given(options), path -> copy), n -> {})
                .dimension())
        .isEqualTo(123);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          int x = y;                             | Model.java, line 2: cannot find symbol
          int a = p, b = q, c = r, d = s, e = t; | and 2 more
          public Model() { int x = 1 / 0; }      | ArithmeticException: / by zero (Model.java, line 2)
          static int x = 1 / 0;                  | static initialiser of Model threw
          public Model(String s) {}              | Give it with --target-arg
          public Model(int n) {}                 | needs a public constructor
          """)
  void explainsAModelThatCannotBeMade(String member, String message) throws IOException {
    Path source = write("Model.java", model(member + " public int dimension() { return 1; }"));
    assertThatThrownBy(() -> Targets.open("--target", source))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining(message);
  }

  @Test
  void refusesAClassThatIsNoTargetAndAnArgumentThatNothingTakes() throws IOException {
    Path source = write("Model.java", "public class Model {}");
    assertThatThrownBy(() -> Targets.open("--target", source))
        .hasMessageContaining("implements org.vbam.Target");
    assertThatThrownBy(() -> Targets.open("--target", "java.lang.String"))
        .hasMessageContaining("must implement org.vbam.Target");
    assertThatThrownBy(() -> Targets.open("--target=org.vbam.targets.Monod", "--target-arg=1"))
        .hasMessageContaining("that takes a String");
  }

  @Test
  void usesAClassPathOfFoldersOrJars() throws IOException {
    Path source =
        write("Model.java", "package p; " + model("public int dimension() { return 7; }"));
    Path classes = folder.resolve("classes");
    Path jars = Files.createDirectory(folder.resolve("lib"));
    tool("javac", "-proc:none", "-cp", CLASS_PATH, "-d", classes.toString(), source.toString());
    tool("jar", "cf", jars.resolve("m.jar").toString(), "-C", classes.toString(), ".");
    Path derived = write("other/Derived.java", "public class Derived extends p.Model {}");
    assertThat(Targets.open("--target=p.Model", "--classpath", classes).dimension()).isEqualTo(7);
    assertThat(Targets.open("--target", derived, "--classpath", jars + "/*").dimension())
        .isEqualTo(7);
    assertThatThrownBy(() -> Targets.open("--target=Model", "--classpath", classes))
        .hasMessageContaining("with its package");
  }

  private static void tool(String name, String... args) {
    assertThat(ToolProvider.findFirst(name).orElseThrow().run(System.out, System.err, args))
        .isZero();
  }

  @Test
  void asksForAJdkWhereThereIsNoCompiler() throws Exception {
    String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
    Process process =
        new ProcessBuilder(
                java,
                "--limit-modules=java.base",
                "-cp",
                CLASS_PATH,
                Targets.class.getName(),
                "--target=examples/Model.java")
            .redirectErrorStream(true)
            .start();
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    assertThat(process.waitFor()).isNotZero();
    assertThat(output).contains("InvalidInputException", "needs a JDK");
  }
}
