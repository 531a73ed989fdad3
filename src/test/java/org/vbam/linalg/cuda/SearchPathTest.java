package org.vbam.linalg.cuda;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SearchPathTest {
  @Test
  void searchesAnEnvironmentThatIsNotActivated(@TempDir Path prefix) throws IOException {
    File wheel =
        Files.createDirectories(prefix.resolve("lib/python3.12/site-packages/nvidia/cublas/lib"))
            .toFile();
    assertThat(SearchPath.listInstallations(Map.of(), "")).noneMatch(path -> path.contains(wheel));
    assertThat(SearchPath.listInstallations(Map.of(), prefix.toString()))
        .anyMatch(path -> path.contains(wheel));
  }
}
