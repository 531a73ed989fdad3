package org.vbam.cli;

import java.io.IOException;
import java.lang.reflect.Constructor;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Modifier;
import java.net.MalformedURLException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.vbam.Target;
import org.vbam.core.InvalidInputException;
import org.vbam.io.FileFailure;

/** Loads a user's Java model. It stays open, as a model may load more classes at any time. */
final class ModelLoader extends URLClassLoader {
  private final Map<String, byte[]> compiled;

  private ModelLoader(List<Path> classpath, Map<String, byte[]> compiled) {
    super(
        classpath.stream().map(ModelLoader::url).toArray(URL[]::new),
        Target.class.getClassLoader());
    this.compiled = compiled;
  }

  /** Finds a class by the name that {@code --target} gave. */
  static Class<?> named(String name, List<Path> classpath) {
    try {
      return Class.forName(name, false, new ModelLoader(expand(classpath), Map.of()));
    } catch (ClassNotFoundException e) {
      Optional<String> advice = TargetKind.adviceFor(name);
      if (advice.isPresent()) {
        throw new InvalidInputException("There is no target '" + name + "'. " + advice.get(), e);
      }
      throw new InvalidInputException(
          classpath.isEmpty()
              ? "There is no target '" + name + "'. Choose " + TargetKind.CHOICES + "."
              : "There is no class "
                  + name
                  + " on --classpath. Give its name with its package,"
                  + " and the jar or the folder that holds the top package.",
          e);
    } catch (LinkageError e) {
      throw unloadable(name, e);
    }
  }

  /**
   * Compiles a source file, and finds the target in it.
   *
   * @param home where the file first stood, beside any sources that it uses
   */
  static Class<?> compiled(Path source, Path home, List<Path> classpath) {
    if (!Files.isRegularFile(source)) {
      throw new InvalidInputException("Cannot read " + source + ": there is no such file.");
    }
    if (ModuleLayer.boot().findModule("jdk.compiler").isEmpty()) {
      throw new InvalidInputException(
          "Compiling "
              + source
              + " needs a JDK, and the Java in "
              + System.getProperty("java.home")
              + " has no compiler. Set JAVA_HOME to a JDK, or compile the model elsewhere and give"
              + " its class name with --classpath.");
    }
    List<Path> entries = expand(classpath);
    ModelCompiler.Classes classes = ModelCompiler.compile(source, home, entries);
    ModelLoader loader = new ModelLoader(entries, classes.bytes());
    List<Class<?>> targets = new ArrayList<>();
    for (String name : classes.ofSource()) {
      try {
        Class<?> type = Class.forName(name, false, loader);
        if (isTarget(type) && type.getCanonicalName() != null) {
          targets.add(type);
        }
      } catch (ClassNotFoundException | LinkageError e) {
        throw unloadable(name, e);
      }
    }
    for (Class<?> type : targets) {
      if (targets.size() == 1
          || (Modifier.isPublic(type.getModifiers()) && !type.isMemberClass())) {
        return type;
      }
    }
    throw new InvalidInputException(
        source + " must declare one public class that implements org.vbam.Target.");
  }

  private static boolean isTarget(Class<?> type) {
    return Target.class.isAssignableFrom(type) && !Modifier.isAbstract(type.getModifiers());
  }

  /** Makes a target, with the constructor that takes a String if there is an argument. */
  static Target instantiate(Class<?> type, @Nullable String argument) {
    String name = type.getName();
    if (!isTarget(type)) {
      throw new InvalidInputException(
          name + " must implement org.vbam.Target, and not be abstract.");
    }
    try {
      Constructor<?> constructor = constructor(type, argument != null);
      constructor.setAccessible(true);
      return (Target)
          (argument == null ? constructor.newInstance() : constructor.newInstance(argument));
    } catch (InvocationTargetException e) {
      throw threw("The constructor of " + name, type, e);
    } catch (ExceptionInInitializerError e) {
      throw threw("The static initialiser of " + name, type, e);
    } catch (ReflectiveOperationException | LinkageError e) {
      throw unloadable(name, e);
    }
  }

  private static Constructor<?> constructor(Class<?> type, boolean withText) {
    Constructor<?> plain = null;
    Constructor<?> text = null;
    for (Constructor<?> candidate : type.getDeclaredConstructors()) {
      List<Class<?>> parameters = List.of(candidate.getParameterTypes());
      if (!Modifier.isPrivate(candidate.getModifiers())) {
        plain = parameters.isEmpty() ? candidate : plain;
        text = parameters.equals(List.of(String.class)) ? candidate : text;
      }
    }
    Constructor<?> chosen = withText ? text : plain;
    if (chosen != null) {
      return chosen;
    }
    if (withText) {
      throw new InvalidInputException(
          "--target-arg needs a public constructor of " + type.getName() + " that takes a String.");
    }
    throw new InvalidInputException(
        text == null
            ? type.getName() + " needs a public constructor that takes nothing, or one String."
            : "The constructor of "
                + type.getName()
                + " takes a String. Give it with --target-arg.");
  }

  private static InvalidInputException threw(String what, Class<?> type, Throwable wrapper) {
    Throwable cause = wrapper.getCause() == null ? wrapper : wrapper.getCause();
    String place =
        Arrays.stream(cause.getStackTrace())
            .filter(frame -> frame.getClassName().startsWith(type.getName()))
            .filter(frame -> frame.getLineNumber() > 0)
            .findFirst()
            .map(frame -> " (" + frame.getFileName() + ", line " + frame.getLineNumber() + ")")
            .orElse("");
    return new InvalidInputException(what + " threw " + cause + place, cause);
  }

  private static InvalidInputException unloadable(String name, Throwable e) {
    String advice =
        e instanceof UnsupportedClassVersionError
            ? " Compile it with --release " + Runtime.version().feature() + "."
            : " Is all that it uses on --classpath?";
    return new InvalidInputException("Cannot load " + name + ": " + e + "." + advice, e);
  }

  /** Replaces folder/* by the jars in the folder, as the java command does. */
  private static List<Path> expand(List<Path> classpath) {
    List<Path> entries = new ArrayList<>();
    for (Path entry : classpath) {
      boolean wildcard = entry.endsWith("*");
      Path place = wildcard ? entry.resolveSibling("") : entry;
      if (!Files.exists(place)) {
        throw new InvalidInputException("--classpath names " + place + ", which does not exist.");
      }
      try (Stream<Path> files = wildcard ? Files.list(place) : Stream.of(entry)) {
        files
            .filter(f -> !wildcard || f.toString().endsWith(".jar"))
            .sorted()
            .forEach(entries::add);
      } catch (IOException e) {
        throw new InvalidInputException(
            "Cannot list the jars in " + place + ": " + FileFailure.cause(e) + ".", e);
      }
    }
    return entries;
  }

  private static URL url(Path entry) {
    try {
      return entry.toUri().toURL();
    } catch (MalformedURLException e) {
      throw new InvalidInputException("--classpath cannot use " + entry + ".", e);
    }
  }

  @Override
  protected Class<?> findClass(String name) throws ClassNotFoundException {
    byte[] bytes = compiled.get(name);
    return bytes == null ? super.findClass(name) : defineClass(name, bytes, 0, bytes.length);
  }
}
