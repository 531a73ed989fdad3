package org.vbam.evaluation;

import com.sun.jna.Function;
import com.sun.jna.Library;
import com.sun.jna.Memory;
import com.sun.jna.Native;
import com.sun.jna.NativeLibrary;
import com.sun.jna.Pointer;
import com.sun.jna.ptr.PointerByReference;
import java.io.File;
import java.nio.file.Path;
import java.util.Map;

/**
 * Raises an error in a thread that is in an endless loop, which heeds no interrupt. Only the JVM's
 * tool interface can do that on every JDK. A thread in native code gets the error when it returns.
 */
final class ThreadStopper {
  private static final int JVMTI_VERSION = 0x30010000;

  // Places in the tables of functions, and the bit of can_signal_thread, as jni.h and jvmti.h have.
  private static final int GET_ENV = 6;
  private static final int STOP_THREAD = 6;
  private static final int ADD_CAPABILITIES = 141;
  private static final int CAN_SIGNAL_THREAD = 1 << 10;

  /** It is no exception, so that a model's own handlers let it pass. */
  private static final class Stop extends Error {
    private static final long serialVersionUID = 1;
  }

  private ThreadStopper() {}

  static void stop(Thread thread) {
    try (Memory capabilities = new Memory(16)) {
      String folder = File.separatorChar == '/' ? "lib" : "bin";
      Path library =
          Path.of(System.getProperty("java.home"), folder, "server", System.mapLibraryName("jvm"));
      PointerByReference vm = new PointerByReference();
      PointerByReference tools = new PointerByReference();
      NativeLibrary.getInstance(library.toString())
          .getFunction("JNI_GetCreatedJavaVMs")
          .invokeInt(new Object[] {vm, 1, new int[1]});
      call(GET_ENV, vm.getValue(), tools, JVMTI_VERSION);
      capabilities.clear();
      capabilities.setInt(0, CAN_SIGNAL_THREAD);
      call(ADD_CAPABILITIES, tools.getValue(), capabilities);
      call(STOP_THREAD, tools.getValue(), thread, new Stop());
    } catch (LinkageError | RuntimeException unavailable) {
      thread.interrupt();
    }
  }

  /** The first argument points to the table. */
  private static void call(int index, Object... arguments) {
    Pointer table = ((Pointer) arguments[0]).getPointer(0);
    Function.getFunction(table.getPointer((long) index * Native.POINTER_SIZE))
        .invoke(Integer.class, arguments, Map.of(Library.OPTION_ALLOW_OBJECTS, true));
  }
}
