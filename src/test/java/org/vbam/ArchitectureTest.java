package org.vbam;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.Dependency;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.List;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  private static final JavaClasses CLASSES =
      new ClassFileImporter()
          .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
          .importPackages("org.vbam");

  /** A package may use only those before it. The empty name is the root package. */
  private static final List<String> ORDER =
      List.of(
          "core",
          "linalg",
          "filter",
          "io",
          "diagnostics",
          "tables",
          "draws",
          "chainfiles",
          "state",
          "options",
          "parallel",
          "random",
          "space",
          "calibration",
          "evaluation",
          "chain",
          "map",
          "emulator",
          "start",
          "adapt",
          "plan",
          "check",
          "fit",
          "output",
          "run",
          "",
          "external",
          "targets",
          "capi",
          "report",
          "bridge",
          "reproduce",
          "bench",
          "cli");

  private static int place(JavaClass type) {
    String[] parts = type.getPackageName().split("\\.");
    int place = ORDER.indexOf(parts.length > 2 ? parts[2] : "");
    assertThat(place).as("the place of %s", type.getPackageName()).isNotNegative();
    return place;
  }

  @Test
  void dependenciesPointOneWay() {
    assertThat(
            CLASSES.stream()
                .flatMap(type -> type.getDirectDependenciesFromSelf().stream())
                .filter(use -> use.getTargetClass().getPackageName().startsWith("org.vbam"))
                .filter(use -> place(use.getTargetClass()) > place(use.getOriginClass()))
                .map(Dependency::getDescription))
        .isEmpty();
  }

  @Test
  void theLibraryNeedsNoneOfTheCommandLinesDependencies() {
    noClasses()
        .that()
        .resideOutsideOfPackages("..cli..", "..report..", "..reproduce..", "..bench..", "..capi..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("picocli..", "org.knowm..")
        .check(CLASSES);
  }
}
