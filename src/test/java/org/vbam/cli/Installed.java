package org.vbam.cli;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.jar.Attributes;
import java.util.jar.JarOutputStream;
import java.util.jar.Manifest;
import java.util.stream.Collectors;

/** The real launcher, in a prefix whose one jar points to the classes under test. */
record Installed(Path folder) {
  static Installed in(Path folder) throws IOException {
    Path bin = Files.createDirectories(folder.resolve("a prefix/bin"));
    Files.copy(Path.of("src/main/sh/vbam"), bin.resolve("vbam")).toFile().setExecutable(true);
    Manifest manifest = new Manifest();
    manifest.getMainAttributes().put(Attributes.Name.MANIFEST_VERSION, "1.0");
    String classPath =
        Arrays.stream(System.getProperty("java.class.path").split(File.pathSeparator, -1))
            .map(entry -> Path.of(entry).toUri().toString())
            .collect(Collectors.joining(" "));
    manifest.getMainAttributes().put(Attributes.Name.CLASS_PATH, classPath);
    Path jars = Files.createDirectories(folder.resolve("a prefix/share/vbam"));
    new JarOutputStream(Files.newOutputStream(jars.resolve("vbam.jar")), manifest).close();
    return new Installed(folder);
  }

  /** Starts vbam in the folder, after some commands of the shell. */
  Process start(String before, String words) throws IOException {
    List<String> command = new ArrayList<>(List.of("sh", "-c", before + "\nexec \"$0\" \"$@\""));
    command.add(folder.resolve("a prefix/bin/vbam").toString());
    command.addAll(List.of(words.split(" ", -1)));
    ProcessBuilder builder = new ProcessBuilder(command).directory(folder.toFile());
    builder.environment().put("JAVA_HOME", System.getProperty("java.home"));
    return builder.redirectError(folder.resolve("err").toFile()).start();
  }

  Cli run(String before, String words) throws IOException, InterruptedException {
    return finish(start(before, words));
  }

  Cli finish(Process process) throws IOException, InterruptedException {
    String out = new String(process.getInputStream().readAllBytes());
    return new Cli(process.waitFor(), out, Files.readString(folder.resolve("err")));
  }
}
