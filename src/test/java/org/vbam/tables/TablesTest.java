package org.vbam.tables;

import static java.lang.Double.NEGATIVE_INFINITY;
import static java.lang.Double.POSITIVE_INFINITY;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.vbam.core.InvalidInputException;

class TablesTest {
  private static final double[][] EXPECTED = {{1.5, -2, 1250}, {0.25, 4, 6}};

  @TempDir Path folder;

  private Path file(String text) throws IOException {
    return Files.writeString(folder.resolve("in.csv"), text);
  }

  private static void assertRefused(ThrowingCallable read, String... parts) {
    assertThatThrownBy(read)
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining("in.csv")
        .hasMessageContainingAll(parts);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "1.5,-2,1250\n0.25,4,6",
        "1.5,-2,1250\r0.25,4,6\r",
        "a,b,c\n-,-,-\n1.5,-2,1250\n0.25,4,6\n",
        "a,b,c\nmg,1/s,\n1.5,-2,1250\n0.25,4,6\n",
        "a,b,c\r\r\n1.5,-2,1250\r\r\n0.25,4,6\r\r\n\032",
        "1.5, -2, 1250,\n.25, +4, 6.,\n",
        "a, \"b, c\", d\n1.5, \"-2\", 1250\n0.25, 4, 6\n",
        "\"two\nlines\",\"say \"\"b\"\"\",5\" disk\n1.5,-2,1250\n0.25,4,6\n",
        "1,5;-2;1250\n0,25;4;6\n",
        "1,5 -2 1250\n0,25 4 6\n",
        "\"1,5\",-2,1250\n\"0,25\",4,6\n",
        "1,5;-2;1.250,0\n0,25;4;6\n",
        "1,5;\u22122;1\u00a0250\n0,25;4;6\n",
        "1.5;-2;1'250\n0.25;4;6\n",
        "1.5,-2,\"1,250\"\n0.25,4,6\n",
        "\"1,5\",\"-2,0\",\"1250,0\"\n\"0,25\",4,6\n",
        "Run 3\t\t\t\n\ta\tb b\tc\n0\t1.5\t-2\t1250\n1\t0.25\t4\t6\n",
        "sep=;\na;b;c\n1.5;-2;1250\n0.25;4;6\n",
        "a|b|c\n1.5|-2|1250\n0.25|4|6\n",
        "  1.5 \t-2   1250\n 0.25\t 4 6  \n",
        "  0.15D+01 -2.0d0  1.25Q3\n 2.5E-001  4.0D+00  0.6D1\n",
        "1.5 -2 1250 # first\n% MATLAB\n// C\n0.25 4 6 ! second\n",
        "Results of run 7\n\n1.5 -2 1250\n0.25 4 6\n",
        "\"Iris\" data; second try\n1.5,-2,1250\n0.25,4,6\n",
        "Trial data, March\n1.5,-2,1250\n0.25,4,6\n",
        "Title,,\nYear,2024,\n,,\na,b,c\n1.5,-2,1250\n,,\n0.25,4,6\n,,\n",
        ",,,,\n,Title,,,\n,a,b,c,\n,1.5,-2,1250,\n,0.25,4,6,\n",
        "a,b,c\n[m],(kg),\n1.5,-2,1250\n0.25,4,6\n",
        "a,2020,c\n1.5,-2,1250\n0.25,4,6\n",
        "\"400\",\"410\",\"420\"\n1.5,-2,1250\n0.25,4,6\n",
        "\"\",\"V1\",\"V2\",\"V3\"\n\"1\",1.5,-2,1250\n\"2\",0.25,4,6\n",
        "\"V1\" \"V2\" \"V3\"\n\"17\" 1.5 -2 1250\n\"3\" 0.25 4 6\n",
        "\"a\"\t\"b\"\t\"c\"\n\"row one\"\t1.5\t-2\t1250\n\"row two\"\t0.25\t4\t6\n",
        "a b c\n1 1.5 -2 1250\n2 0.25 4 6\n",
        "     [,1] [,2] [,3]\n[1,] 1.50   -2 1250\n[2,] 0.25    4    6\n",
        ",0,1,2\n0,1.5,-2.0,1250.0\n1,0.25,4.0,6.0\n",
        "0,1,2\n1.5,-2.0,1250.0\n0.25,4.0,6.0\n",
        ",Unnamed: 0,a,b,c\n0,7,1.5,-2,1250\n1,3,0.25,4,6\n",
        "name,a,b,c\nu,1.5,-2,1250\nv,0.25,4,6\n",
        "u,1.5,-2,1250\nv,0.25,4,6\n"
      })
  void readsEverySpellingAlike(String text) throws IOException {
    assertThat(Plainly.readMatrix(file(text))).isDeepEqualTo(EXPECTED);
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"})
  void decodesNames(String encoding) throws IOException {
    byte[] bytes = "\ufeffgröße,€,y\n1.5,-2,1250\n".getBytes(Charset.forName(encoding));
    Path file = Files.write(file(""), bytes);
    assertThat(Tables.read(file).names()).containsExactly("größe", "€", "y");
    assertThat(Plainly.readVector(file)).containsExactly(EXPECTED[0]);
  }

  @ParameterizedTest
  @ValueSource(strings = {"windows-1252", "windows-1250", "UTF-16LE", "UTF-16BE"})
  void refusesAnUndeclaredEncoding(String encoding) throws IOException {
    Path file = Files.write(file(""), "größe,y\n1,2\n".getBytes(Charset.forName(encoding)));
    assertThatThrownBy(() -> Tables.read(file))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContainingAll("line 1", "UTF-8");
  }

  static Stream<Arguments> faults() {
    return Stream.of(
        arguments("a,b\n1,2\n3,\n", "line 3, column 2 ('b')", "missing"),
        arguments("a,b,c\n1,2,\n3,4,\n", "line 2, column 3", "missing"),
        arguments("1,NA,3\n4,5,6\n", "line 1, column 2", "missing"),
        arguments("NA,NA\n4,5\n", "line 1, column 1", "missing"),
        arguments(",2.5,3\n4.5,5,6\n", "line 1, column 1", "missing"),
        arguments("1,,3\n", "line 1, column 2", "missing"),
        arguments("1\t\t3\n4\t5\t6\n", "line 1, column 2", "missing"),
        arguments("1,2\nnan,4\n", "line 2, column 1", "missing"),
        arguments("1,2\n#N/A,4\n5,6\n", "line 2, column 1", "missing"),
        arguments("1,2\n#DIV/0!,4\n5,6\n", "line 2, column 1", "missing"),
        arguments("**** **** 1\n1 2 3\n", "line 1, column 1", "missing"),
        arguments("abc,2,3\n4,5,6\n", "line 1, column 1", "'abc' is not a number"),
        arguments("about 1.5\n2.0\n", "line 1", "2 cells"),
        arguments("$1.5\n2.0\n", "line 1, column 1", "not a number"),
        arguments("1.O\n2.0\n", "line 1, column 1", "not a number"),
        arguments("1,2\n3,4f\n", "line 2, column 2", "not a number"),
        arguments("1,2\n3,0x10\n", "line 2, column 2", "not a number"),
        arguments("1,2\n3,5%\n", "line 2, column 2", "not a number"),
        arguments("1,2\n3,1e999\n", "line 2, column 2", "too large"),
        arguments("[[1, 2, 3],\n [4, 5, 6]]\n", "line 1, column 1", "not a number"),
        arguments("a,b,c\na,b,c\n1,2,3\n", "line 2, column 1", "not a number"),
        arguments("a,b,c\nlow,high,1\n1,2,3\n", "line 2, column 1", "not a number"),
        arguments("a,b\n1,2\na,b\n3,4\n", "line 3, column 1", "not a number"),
        arguments("1,2,3\n4,5\n6,7,8\n", "line 2, column 3", "2 cells"),
        arguments("1,2\n3,4,5\n6,7,8\n", "line 1, column 3", "2 cells"),
        arguments("1,2\n3,4,5\n6,7\n", "line 2, column 3", "3 cells"),
        arguments("1;2;3\n4,5,6\n7,8,9\n", "line 1", "1 cell"),
        arguments("n,a,b\nu,1\nv,2,3\nw,4,5\n", "line 2", "2 cells"),
        arguments("1,2\n3,4\nSource: us\n", "line 3", "1 cell"),
        arguments("a,b\n1,5,2,5\n3,5,4,5\n", "line 1", "decimal commas"),
        arguments("a,b,c\n7,5,2,5\n3,5,4,5\n", "line 1", "3 names"),
        arguments(",b,c\n1.5,2,3\n0.5,4,5\n", "line 1, column 1", "no proper name"),
        arguments("1,234;5\n6;7\n", "line 1, column 1", "could be 1234"),
        arguments("1.234;5\n6;7\n", "line 1, column 1", "could be 1234"),
        arguments("0,5;1.250\n6;7\n", "line 1, column 2", "could be 1250"),
        arguments("1,5;2\n0.25;7\n", "line 2, column 1", "decimal marks"),
        arguments("1,2\n\"3,4\n5,6\n", "line 2", "not closed"),
        arguments("1,2\n\"3\"4,5\n6,7\n", "line 2", "quote"),
        arguments("", "in.csv", "no rows"),
        arguments("# nothing\na,b\n", "in.csv", "no rows"),
        arguments("PK\3\4....", "compressed", "damaged"),
        arguments("\1\2\0\0\0\0\0\0\7\n", "line 1", "binary"));
  }

  @ParameterizedTest
  @MethodSource("faults")
  void refusesWithThePlace(String text, String place, String cause) throws IOException {
    Path file = file(text);
    assertRefused(() -> Plainly.readMatrix(file), place, cause);
  }

  @Test
  void holdsRowsBeyondTheSampleToTheLayout() throws IOException {
    String rows = "1;2\n".repeat(3000);
    assertThat(Plainly.readMatrix(file(rows + "0,5;1,234\n"))[3000]).containsExactly(0.5, 1.234);
    assertRefused(() -> Plainly.readMatrix(file(rows + "1.234;1\n")), "line 3001", "could be");
    assertRefused(() -> Plainly.readMatrix(file(rows + "1;2;3\n")), "line 3001", "3 cells");
    assertRefused(
        () -> Plainly.readMatrix(file(",1,2\n".repeat(3000) + "0,1,2\n")), "line 3001, column 1");
  }

  @Test
  void saysWhatItSkipped() throws IOException {
    List<String> notes = new ArrayList<>();
    Tables.readCovariance(file("My matrix\n,a,b\na,2,1\nb,1,2\n"), notes::add);
    assertThat(notes).hasSize(2);
    assertThat(notes.get(0)).contains("Line 1", "title");
    assertThat(notes.get(1)).contains("Column 1", "row labels");
  }

  @Test
  void takesNumpysCommentForTheHeader() throws IOException {
    assertThat(Tables.read(file("# made today\n# a b c\n1 2 3\n")).names())
        .containsExactly("a", "b", "c");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "1.5,-2,0.25",
        "1.5\n-2\n0.25\n",
        "mean\n1,5\n-2\n0,25\n",
        "1,5\n-2,0\n0,25\n",
        "\"\",\"x\"\n\"1\",1.5\n\"2\",-2\n\"3\",0.25\n",
        "\"x\"\n\"1\" 1.5\n\"2\" -2\n\"3\" 0.25\n",
        ",0\n0,1.5\n1,-2.0\n2,0.25\n",
        "0,1.5\n1,-2.0\n2,0.25\n",
        "a,1.5\nb,-2\nc,0.25\n",
        "mean,1.5,-2,0.25\n",
        "Mean of run 3\n1.5\n-2\n0.25\n"
      })
  void readsAVectorFromARowOrAColumn(String text) throws IOException {
    assertThat(Plainly.readVector(file(text))).containsExactly(1.5, -2, 0.25);
  }

  @Test
  void refusesWhatIsNoVector() {
    assertRefused(() -> Plainly.readVector(file("1.5,2\n3,4\n")), "2 x 2");
    assertRefused(() -> Plainly.readVector(file("0,4\n1,7\n2,5\n")), "row number");
    assertRefused(() -> Tables.readPoint(file("1,inf,2\n"), note -> {}), "column 2", "finite");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "2,1\n1,3\n",
        "Covariance\n2,1\n1,3\n",
        "0,1\n2.0,1.0\n1.0,3.0\n",
        "0,2.0,1.0\n1,1.0,3.0\n"
      })
  void readsASmallCovariance(String text) throws IOException {
    assertThat(Plainly.readCovariance(file(text))).isDeepEqualTo(new double[][] {{2, 1}, {1, 3}});
  }

  @ParameterizedTest
  @ValueSource(strings = {"e-12", "", "D+12"})
  void acceptsAsymmetryOnlyInTheLastPrintedDigit(String power) throws IOException {
    double scale = Tables.parseNumber("1" + power);
    double[][] a = Plainly.readCovariance(file("1@ 0.1235@\n0.1234@ 1@\n".replace("@", power)));
    assertThat(a[0][1]).isEqualTo(a[1][0]);
    assertThat(a[0][1] / scale).isCloseTo(0.12345, within(1e-12));
    for (String pair : List.of("0.1236@\n0.1234", "0.5000@\n0.5010", "0.5@\n0.4", "0@\n0.004")) {
      Path file = file(("1@ " + pair + "@ 1@\n").replace("@", power));
      assertRefused(() -> Plainly.readCovariance(file), "line 2, column 1", "line 1, column 2");
    }
  }

  @Test
  void refusesWhatIsNoCovariance() {
    assertRefused(() -> Plainly.readCovariance(file("5,2,3\n4,5,6\n")), "2 x 3", "square");
    assertRefused(
        () -> Plainly.readCovariance(file("1,0\n0,-1\n")), "line 2, column 2", "negative");
  }

  @Test
  void readsBoundsFromColumnsOrRows() throws IOException {
    double[][] three = {{0, NEGATIVE_INFINITY, 1}, {POSITIVE_INFINITY, 5, 2}};
    assertThat(Plainly.readBounds(file("0,Inf\n-inf,5\n1,2\n"))).isDeepEqualTo(three);
    assertThat(Plainly.readBounds(file("0,-inf,1\ninf,5,2\n"))).isDeepEqualTo(three);
    double[][] two = {{0, 2}, {1, 3}};
    assertThat(Plainly.readBounds(file("upper,lower\n1,0\n3,2\n"))).isDeepEqualTo(two);
    assertThat(Plainly.readBounds(file("min,0,2\nmax,1,3\n"))).isDeepEqualTo(two);
    assertRefused(() -> Plainly.readBounds(file("0,1\n2,3\n")), "rows or in its columns");
    assertRefused(() -> Plainly.readBounds(file("0,1\n2,3\n5,4\n")), "line 3", "not below");
  }

  @Test
  void parsesSingleNumbers() {
    assertThat(Tables.parseNumber(" 1.0D+02 ")).isEqualTo(100);
    assertThat(Tables.parseNumber("0.5-101")).isEqualTo(0.5e-101);
    assertThat(Tables.parseNumber("-Inf")).isEqualTo(NEGATIVE_INFINITY);
    for (String text : List.of("", "1d", "1e", ".", "1,000", "1-2", "0x1p3")) {
      assertThatThrownBy(() -> Tables.parseNumber(text)).isInstanceOf(InvalidInputException.class);
    }
  }

  @Test
  void streamsAChainThatIsStillBeingWritten() throws IOException {
    Path file = file("# model = m\nlp__,1,2\n# adapted\n-1,nan,inf\n-2,3,4\n# time\n-3,5,6.2");
    CollectedRows cut = CollectedRows.of(file, true);
    assertThat(cut.names).containsExactly("lp__", "1", "2");
    assertThat(cut.rows())
        .isEqualTo(new double[][] {{-1, Double.NaN, POSITIVE_INFINITY}, {-2, 3, 4}});
    assertThat(CollectedRows.of(file, false).rows()[2]).containsExactly(-3, 5, 6.2);

    CollectedRows none = CollectedRows.of(file("# model = m\nlp__,a\n-1,\0\0"), true);
    assertThat(none.names).containsExactly("lp__", "a");
    assertThat(none.rows().length).isZero();
    assertThat(CollectedRows.of(file("# model = m\nlp__,"), true).names).isEmpty();
    assertRefused(() -> CollectedRows.of(file("a,b\n1,2\n3,NA\n"), true), "line 3, column 2");
  }

  @Test
  void refusesFilesPastTheLimitsAndFilesThatAreNotThere() throws IOException {
    assertRefused(() -> Tables.read(file("1,".repeat(100_001) + "1\n")), "100000");
    Path endless = Files.write(file(""), "1".repeat(17_000_000).getBytes(ISO_8859_1));
    assertRefused(() -> Tables.read(endless), "line 1", "16 million");
    try (RandomAccessFile sparse = new RandomAccessFile(endless.toFile(), "rw")) {
      sparse.setLength(1_100_000_000);
    }
    assertRefused(() -> Tables.read(endless), "1100 MB");
    Files.delete(endless);
    assertRefused(() -> Tables.read(endless), "no such file");
    assertRefused(() -> Tables.read(Files.createDirectory(endless)), "folder");
  }
}
