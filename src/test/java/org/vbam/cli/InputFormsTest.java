package org.vbam.cli;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class InputFormsTest {
  private static final String PLAIN = "größe,dose,y\n1.75,0.5,1\n1.62,-2,0\n1.8,1250,0\n1.5,3,1\n";

  @TempDir Path folder;

  private Cli sample(String text, Charset charset) throws IOException {
    Path data = Files.writeString(folder.resolve("data.csv"), text, charset);
    String options = "--target=logistic --chains=1 --warmup=200 --steps=50 --seed=1 --overwrite";
    List<Object> args = new ArrayList<>(List.of("sample", "--data", data));
    args.addAll(List.of(options.split(" ", -1)));
    args.addAll(List.of("--backend=ejml", "--out", folder.resolve("run")));
    return Cli.run(args.toArray());
  }

  private List<String> draws(String text, Charset charset) throws IOException {
    Cli run = sample(text, charset);
    assertThat(run.status()).as(run.err()).isZero();
    assertThat(run.err()).contains("counts as 1");
    return Files.readAllLines(folder.resolve("run/chain-1.csv")).stream()
        .filter(line -> !line.startsWith("#"))
        .toList();
  }

  @Test
  void aSpreadsheetAndRGiveTheDrawsOfThePlainFile() throws IOException {
    List<String> expected = draws(PLAIN, UTF_8);
    assertThat(expected).hasSize(51);
    String sheet =
        "Trial 3;;\r\n;;\r\ngröße;dose;y\r\n1,75;0,5;yes\r\n1,62;-2;no\r\n1,8;1.250,0;no\r\n"
            + "1,5;3;yes\r\n";
    assertThat(draws(sheet, UTF_8)).isEqualTo(expected);
    String fromR =
        """
        "größe" "dose" "y"
        "1" 1.75 0.5 TRUE
        "2" 1.62 -2 FALSE
        "5" 1.8 1.25e+03 FALSE
        "9" 1.5 3 TRUE
        """;
    assertThat(draws(fromR, UTF_16)).isEqualTo(expected);
  }

  @Test
  void aMissingValueStopsTheCommandBeforeItWritesAnything() throws IOException {
    Cli run = sample(PLAIN.replace("-2", "NA"), UTF_8);
    assertThat(run.status()).isEqualTo(2);
    assertThat(run.err()).contains("data.csv, line 3, column 2 ('dose')").doesNotContain("\tat ");
    assertThat(folder.resolve("run")).doesNotExist();
  }
}
