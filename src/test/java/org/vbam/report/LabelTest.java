package org.vbam.report;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.vbam.core.InvalidInputException;

class LabelTest {
  /** Writes lowered and raised letters in brackets after _ and ^, and italic ones between stars. */
  private static String sketch(String tex) {
    return Label.ofTex(tex).spans().stream()
        .map(
            span -> {
              String text = span.italic() ? "*" + span.text() + "*" : span.text();
              return span.rise() == 0 ? text : (span.rise() > 0 ? "^[" : "_[") + text + "]";
            })
        .collect(Collectors.joining());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "growth rate (1/h); growth rate (1/h)",
        "$k_1$ (s$^{-1}$); *k*_[1] (s^[−1])",
        "\\Omega_{\\rm b} h^2; Ω_[b]*h*^[2]",
        "$\\log_{10} A$; log_[10]*A*",
        "$\\ln \\sigma_\\mathrm{obs}$; ln σ_[obs]",
        "$\\mu_\\text{a b}$ in \\%; μ_[a b] in %",
        "\\varphi\\,\\times\\omega\\}; φ ×ω}"
      })
  void texIsRead(String tex, String expected) {
    assertThat(sketch(tex)).isEqualTo(expected);
  }

  @ParameterizedTest
  @ValueSource(strings = {"$x", "x_", "x_{a", "x_a}", "${x$}", "\\frac{1}{2}", "$x\\"})
  void whatCannotBeDrawnIsRefused(String tex) {
    assertThatThrownBy(() -> Label.ofTex(tex))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining(tex);
  }

  @Test
  void anyTextIsRefusedOrKeepsItsLetters() {
    Random random = new Random(Long.getLong("vbam.seed", 1));
    List<String> parts = List.of("x", "x", "x", "$", "{", "}", "_", "^", " ", "\\pi ", "\\rm ");
    int read = 0;
    for (int n = 0; n < 2000; n++) {
      String tex =
          random
              .ints(random.nextInt(8), 0, parts.size())
              .mapToObj(parts::get)
              .collect(Collectors.joining());
      try {
        assertThat(sketch(tex).replaceAll("[^x]", ""))
            .as(tex)
            .isEqualTo(tex.replaceAll("[^x]", ""));
        read++;
      } catch (InvalidInputException e) {
        assertThat(e).hasMessageContaining(tex);
      }
    }
    assertThat(read).isGreaterThan(200);
  }
}
