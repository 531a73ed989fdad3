package org.vbam.tables;

import static java.util.stream.Collectors.joining;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.PushbackInputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.zip.ZipException;
import org.vbam.core.InvalidInputException;

/** A file that is being read: its first bytes tell its format, and its name starts each message. */
final class InputFile implements AutoCloseable {
  static final int MAX_COLUMNS = 100_000;

  private static final int HEAD_BYTES = 512;
  private static final int QUOTED_NAMES = 8;
  private static final int QUOTED_CHARACTERS = 40;

  /** The signatures of formats that get mistaken for tables. */
  private static final Map<String, String> FOREIGN =
      Map.of(
          "PK\3\4", "a zip archive inside gzip",
          "\320\317\21\340", "an Excel workbook of the old kind, or one with a password",
          "\37\213", "compressed twice",
          "X\n\0\0", "an .rds file of R",
          "RDX3\n", "an .RData file of R",
          "\211HDF", "an HDF5 file",
          "MATLAB 5.0 MAT", "a MATLAB file",
          "PAR1\25", "a Parquet file",
          "%PDF-", "a PDF document",
          "{\\rtf", "a rich text document");

  private final Path path;
  private final Consumer<String> notes;
  private final boolean compressed;
  private final boolean workbook;
  private InputStream stream;
  private String head;

  InputFile(Path path, Consumer<String> notes) throws IOException {
    this.path = path;
    this.notes = notes;
    if (Files.isDirectory(path)) {
      throw new InvalidInputException(path + " is a folder, not a file.");
    }
    stream = Files.newInputStream(path);
    try {
      head = peek();
      workbook = head.startsWith("PK\3\4");
      compressed = workbook || head.startsWith("\37\213");
      if (workbook) {
        stream.close();
      }
      if (compressed) {
        stream = workbook ? new Workbook(this) : Inflation.gunzip(path, stream);
        head = peek();
      }
    } catch (IOException | RuntimeException e) {
      stream.close();
      throw e;
    }
  }

  private String peek() throws IOException {
    PushbackInputStream rewound = new PushbackInputStream(stream, HEAD_BYTES);
    byte[] bytes = rewound.readNBytes(HEAD_BYTES);
    rewound.unread(bytes);
    stream = rewound;
    return new String(bytes, StandardCharsets.ISO_8859_1);
  }

  static InvalidInputException unreadable(Path path, IOException e) {
    String reason =
        e instanceof NoSuchFileException
            ? "there is no such file"
            : e instanceof AccessDeniedException ? "permission is denied" : e.getMessage();
    if (e instanceof EOFException || e instanceof ZipException) {
      reason = "it is compressed, and is damaged or cut short";
    }
    return new InvalidInputException("Cannot read " + path + ": " + reason + ".", e);
  }

  /** Returns a user's text in quotes, short and fit for a terminal. */
  static String quote(String text) {
    String shown =
        text.length() > QUOTED_CHARACTERS ? text.substring(0, QUOTED_CHARACTERS) + "..." : text;
    return "'" + shown.replaceAll("\\p{Cc}", " ") + "'";
  }

  /** Returns the first few of some names, each in quotes. */
  static String quote(List<String> names) {
    return names.stream().limit(QUOTED_NAMES).map(InputFile::quote).collect(joining(", "))
        + (names.size() > QUOTED_NAMES ? " and " + (names.size() - QUOTED_NAMES) + " more" : "");
  }

  /** Names a column, counted from 0, as messages do. */
  static String column(int index, String name) {
    return "column " + (index + 1) + (name.isEmpty() ? "" : " (" + quote(name) + ")");
  }

  Path path() {
    return path;
  }

  /** Returns the content from the first byte on. */
  InputStream stream() {
    return stream;
  }

  /** Returns the first bytes, one in each character. */
  String head() {
    return head;
  }

  /** Says whether the content can be read at any offset of the file. */
  boolean isSeekable() {
    return !compressed && Files.isRegularFile(path);
  }

  boolean isWorkbook() {
    return workbook;
  }

  boolean isNpy() {
    return head.startsWith("\223NUMPY");
  }

  void refuseForeignFormat() {
    FOREIGN.forEach(
        (signature, format) -> {
          if (head.startsWith(signature)) {
            throw error("It is " + format + ". Save the table as CSV or .npy.");
          }
        });
  }

  void note(String message) {
    notes.accept(path + ": " + message);
  }

  /** Reports something left out that the user may have meant to be read. */
  void warn(String message) {
    notes.accept(Tables.WARNING + path + ": " + message);
  }

  InvalidInputException error(String message) {
    return new InvalidInputException(path + ": " + message);
  }

  InvalidInputException error(String place, String message) {
    return new InvalidInputException(path + ", " + place + ": " + message);
  }

  @Override
  public void close() throws IOException {
    stream.close();
  }
}
