package org.vbam.cli;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.IOException;
import java.io.OutputStream;
import java.io.Writer;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.tools.Diagnostic;
import javax.tools.DiagnosticCollector;
import javax.tools.FileObject;
import javax.tools.ForwardingJavaFileManager;
import javax.tools.JavaCompiler;
import javax.tools.JavaFileManager;
import javax.tools.JavaFileObject;
import javax.tools.JavaFileObject.Kind;
import javax.tools.SimpleJavaFileObject;
import javax.tools.StandardJavaFileManager;
import javax.tools.StandardLocation;
import javax.tools.ToolProvider;
import org.vbam.core.InvalidInputException;
import org.vbam.io.FileFailure;

/** Compiles a model's source, and the sources beside it that it uses, without writing a file. */
final class ModelCompiler {
  private static final int ERRORS_SHOWN = 3;
  private static final Pattern PACKAGE = Pattern.compile("(?m)^\\s*package\\s+([\\w.]+)\\s*;");

  /** Every compiled class by its name, and the names of those from the model's own file. */
  record Classes(Map<String, byte[]> bytes, List<String> ofSource) {}

  private ModelCompiler() {}

  static Classes compile(Path file, Path home, List<Path> classpath) {
    JavaCompiler compiler = ToolProvider.getSystemJavaCompiler();
    var diagnostics = new DiagnosticCollector<JavaFileObject>();
    try (StandardJavaFileManager files =
        compiler.getStandardFileManager(diagnostics, Locale.ROOT, UTF_8)) {
      Source source = new Source(file);
      List<Path> entries = new ArrayList<>(classpath);
      for (String entry : System.getProperty("java.class.path").split(File.pathSeparator, -1)) {
        entries.add(Path.of(entry));
      }
      files.setLocationFromPaths(StandardLocation.CLASS_PATH, entries);
      files.setLocationFromPaths(StandardLocation.SOURCE_PATH, sourcePath(home, source.text));
      Memory memory = new Memory(files, source);
      List<String> options = List.of("-proc:none", "-g", "-Xprefer:source");
      if (!compiler
          .getTask(Writer.nullWriter(), memory, diagnostics, options, null, List.of(source))
          .call()) {
        throw new InvalidInputException(file + " does not compile:" + errors(diagnostics));
      }
      return memory.classes;
    } catch (IOException e) {
      throw FileFailure.reading(file, e);
    }
  }

  /** Returns the folder of the top package if the file stands in one, or else the file's own. */
  private static List<Path> sourcePath(Path home, String text) {
    Path folder = home.toAbsolutePath().resolveSibling("").normalize();
    Matcher declaration = PACKAGE.matcher(text);
    if (declaration.find()) {
      Path packages = Path.of(declaration.group(1).replace('.', File.separatorChar));
      if (folder.endsWith(packages)) {
        folder = folder.resolve("../".repeat(packages.getNameCount())).normalize();
      }
    }
    return Files.isDirectory(folder) ? List.of(folder) : List.of();
  }

  private static String errors(DiagnosticCollector<JavaFileObject> diagnostics) {
    var errors =
        diagnostics.getDiagnostics().stream()
            .filter(d -> d.getKind() == Diagnostic.Kind.ERROR)
            .toList();
    StringBuilder text = new StringBuilder();
    for (var error : errors.subList(0, Math.min(ERRORS_SHOWN, errors.size()))) {
      text.append("\n  ");
      if (error.getSource() != null && error.getLineNumber() > 0) {
        text.append(Path.of(error.getSource().toUri()).getFileName());
        text.append(", line ").append(error.getLineNumber()).append(": ");
      }
      text.append(
          error.getMessage(Locale.ROOT).replaceAll("\\s*\\n\\s*", "; ").replaceAll(" +", " "));
    }
    if (errors.size() > ERRORS_SHOWN) {
      text.append("\n  and ").append(errors.size() - ERRORS_SHOWN).append(" more");
    }
    return text.toString();
  }

  private static final class Source extends SimpleJavaFileObject {
    final String text;

    Source(Path file) throws IOException {
      super(file.toUri(), Kind.SOURCE);
      // Windows editors write byte-order marks, which javac refuses.
      byte[] bytes = Files.readAllBytes(file);
      boolean wide = bytes.length > 0 && (bytes[0] & 0xFE) == 0xFE;
      text = new String(bytes, wide ? UTF_16 : UTF_8).replaceFirst("^\\uFEFF", "");
    }

    @Override
    public CharSequence getCharContent(boolean ignoreEncodingErrors) {
      return text;
    }

    /** The file may have any name, as when the java command runs a source file. */
    @Override
    public boolean isNameCompatible(String simpleName, Kind fileKind) {
      return fileKind == Kind.SOURCE && !simpleName.endsWith("-info");
    }
  }

  private static final class Memory extends ForwardingJavaFileManager<JavaFileManager> {
    final Classes classes = new Classes(new HashMap<>(), new ArrayList<>());
    private final Source source;

    Memory(JavaFileManager files, Source source) {
      super(files);
      this.source = source;
    }

    @Override
    public JavaFileObject getJavaFileForOutput(
        Location location, String name, Kind kind, FileObject origin) {
      if (source.equals(origin)) {
        classes.ofSource().add(name);
      }
      return new SimpleJavaFileObject(URI.create("memory:/" + classes.bytes().size()), kind) {
        @Override
        public OutputStream openOutputStream() {
          return new ByteArrayOutputStream() {
            @Override
            public void close() {
              classes.bytes().put(name, toByteArray());
            }
          };
        }
      };
    }
  }
}
