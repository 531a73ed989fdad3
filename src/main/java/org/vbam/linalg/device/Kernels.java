package org.vbam.linalg.device;

/** A module of kernels, by their names. */
public interface Kernels {
  /** Queues a kernel. Each argument is an Integer, a Long, a Double or a Matrix, as it declares. */
  void launch(String kernel, int blocks, Object... arguments);
}
