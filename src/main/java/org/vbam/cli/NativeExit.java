package org.vbam.cli;

import com.sun.jna.Callback;
import com.sun.jna.Memory;
import com.sun.jna.NativeLibrary;
import com.sun.jna.Platform;
import com.sun.jna.Pointer;

/** Until it is closed, catches native code that calls exit, as Fortran's STOP does, or abort. */
final class NativeExit implements AutoCloseable {
  private static final int SIGABRT = 6;
  private static final int SIGSEGV = 11;

  /** More than a struct sigaction, and where glibc and musl keep its flags. */
  private static final int ACTION_BYTES = 256;

  private static final int FLAGS_AT = 136;
  private static final int SA_RESETHAND = 0x80000000;

  /** JNA finds the one method by reflection. */
  public interface Handler extends Callback {
    void invoke(Pointer unused);
  }

  private final NativeLibrary libc = NativeLibrary.getInstance(Platform.C_LIBRARY_NAME);

  /** Any address serves as the tag by which the handler is taken off again. */
  private final Memory tag = new Memory(1);

  private final Memory abortBefore = new Memory(ACTION_BYTES);
  private final Handler handler;
  private volatile boolean open = true;

  /** Runs the action on the thread that calls exit, and then changes the status to 1. */
  NativeExit(Runnable onExit) {
    handler =
        unused -> {
          if (open) {
            try {
              onExit.run();
            } finally {
              // Within exit, this goes on with the other handlers, so the model's files are
              // flushed.
              call("exit", Main.FAILED);
            }
          }
        };
    call("__cxa_atexit", handler, Pointer.NULL, tag);
    // The JVM then reports an abort as it does any other crash, with the native stack.
    Memory action = new Memory(ACTION_BYTES);
    call("sigaction", SIGSEGV, Pointer.NULL, action);
    action.setInt(FLAGS_AT, action.getInt(FLAGS_AT) | SA_RESETHAND);
    call("sigaction", SIGABRT, action, abortBefore);
  }

  static boolean isSupported() {
    return Platform.isLinux() && Platform.is64Bit();
  }

  private void call(String function, Object... arguments) {
    libc.getFunction(function).invokeVoid(arguments);
  }

  /** The JVM's own exit must not call back into Java. */
  @Override
  public synchronized void close() {
    if (open) {
      open = false;
      call("__cxa_finalize", tag);
      call("sigaction", SIGABRT, abortBefore, Pointer.NULL);
    }
  }
}
