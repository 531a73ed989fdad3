package org.vbam.linalg.cuda;

import jcuda.NativePointerObject;

/** Reads the address behind one of JCuda's handles, which JCuda shows only to subclasses. */
final class RawHandle extends NativePointerObject {
  private RawHandle(NativePointerObject handle) {
    super(handle);
  }

  static long of(NativePointerObject handle) {
    return new RawHandle(handle).getNativePointer();
  }
}
