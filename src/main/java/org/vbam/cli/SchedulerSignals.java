package org.vbam.cli;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandleProxies;
import java.lang.invoke.MethodHandles;
import java.lang.reflect.Constructor;
import java.util.List;

/** Makes the signals by which batch systems warn of a job's end act as SIGTERM does. */
final class SchedulerSignals {
  private SchedulerSignals() {}

  /** By reflection, since the compiler's warning against sun.misc.Signal cannot be suppressed. */
  static void install() {
    try {
      Class<?> signal = Class.forName("sun.misc.Signal");
      Class<?> handler = Class.forName("sun.misc.SignalHandler");
      Constructor<?> named = signal.getConstructor(String.class);
      MethodHandle terminate =
          MethodHandles.publicLookup()
              .unreflect(signal.getMethod("raise", signal))
              .bindTo(named.newInstance("TERM"));
      Object onSignal =
          MethodHandleProxies.asInterfaceInstance(
              handler, MethodHandles.dropArguments(terminate, 0, signal));
      // The JVM uses SIGUSR2 itself, unless the launcher has given it another.
      boolean free = System.getenv("_JAVA_SR_SIGNUM") != null;
      for (String name : free ? List.of("USR1", "XCPU", "USR2") : List.of("USR1", "XCPU")) {
        signal.getMethod("handle", signal, handler).invoke(null, named.newInstance(name), onSignal);
      }
    } catch (ReflectiveOperationException e) {
      // This system or runtime has no such signals.
    }
  }
}
