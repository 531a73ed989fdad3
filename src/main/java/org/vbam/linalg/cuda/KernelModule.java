package org.vbam.linalg.cuda;

import static jcuda.driver.JCudaDriver.cuLaunchKernel;
import static jcuda.driver.JCudaDriver.cuModuleGetFunction;
import static jcuda.driver.JCudaDriver.cuModuleLoadData;
import static jcuda.driver.JCudaDriver.cuModuleUnload;
import static jcuda.driver.JCudaDriver.cuOccupancyMaxActiveBlocksPerMultiprocessor;

import java.util.HashMap;
import java.util.Map;
import jcuda.Pointer;
import jcuda.driver.CUdeviceptr;
import jcuda.driver.CUfunction;
import jcuda.driver.CUmodule;
import org.vbam.linalg.Matrix;
import org.vbam.linalg.device.DeviceBackend;
import org.vbam.linalg.device.Kernels;

/** A compiled program on the device. It is unloaded with its context. */
final class KernelModule implements Kernels {
  private final DeviceContext context;
  private final CUmodule module = new CUmodule();
  private final Map<String, CUfunction> functions = new HashMap<>();

  KernelModule(DeviceContext context, byte[] image) {
    this.context = context;
    context.run(() -> Status.driver(cuModuleLoadData(module, image), "cuModuleLoadData"));
    context.onClose(() -> cuModuleUnload(module));
  }

  @Override
  public void launch(String kernel, int blocks, Object... arguments) {
    Pointer[] addresses = new Pointer[arguments.length];
    for (int i = 0; i < arguments.length; i++) {
      addresses[i] = addressOf(arguments[i]);
    }
    context.run(
        () -> {
          CUfunction function = functions.computeIfAbsent(kernel, this::find);
          Pointer all = Pointer.to(addresses);
          int threads = DeviceBackend.THREADS;
          Status.driver(
              cuLaunchKernel(function, blocks, 1, 1, threads, 1, 1, 0, context.stream(), all, null),
              "cuLaunchKernel");
        });
  }

  /** Returns how many blocks of a kernel a multiprocessor runs at once. */
  int getResidentBlockCount(String kernel) {
    int[] count = new int[1];
    context.run(
        () ->
            Status.driver(
                cuOccupancyMaxActiveBlocksPerMultiprocessor(
                    count, functions.computeIfAbsent(kernel, this::find), DeviceBackend.THREADS, 0),
                "cuOccupancyMaxActiveBlocksPerMultiprocessor"));
    return count[0];
  }

  private Pointer addressOf(Object argument) {
    if (argument instanceof Integer value) {
      return Pointer.to(new int[] {value});
    } else if (argument instanceof Long value) {
      return Pointer.to(new long[] {value});
    } else if (argument instanceof Double value) {
      return Pointer.to(new double[] {value});
    }
    return Pointer.to(
        argument instanceof Matrix matrix
            ? DeviceMatrix.of(matrix, context).pointer
            : (CUdeviceptr) argument);
  }

  private CUfunction find(String kernel) {
    CUfunction function = new CUfunction();
    Status.driver(cuModuleGetFunction(function, module, kernel), "cuModuleGetFunction");
    return function;
  }
}
