package org.vbam.linalg.cuda;

import static jcuda.driver.JCudaDriver.cuMemAlloc;
import static jcuda.driver.JCudaDriver.cuMemAllocHost;
import static jcuda.driver.JCudaDriver.cuMemFree;
import static jcuda.driver.JCudaDriver.cuMemFreeHost;
import static jcuda.driver.JCudaDriver.cuMemcpyDtoHAsync;
import static jcuda.driver.JCudaDriver.cuMemsetD8Async;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.vbam.linalg.LinearAlgebraBackend.Op.PLAIN;

import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.List;
import jcuda.Pointer;
import jcuda.driver.CUdeviceptr;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.vbam.core.SamplingException;
import org.vbam.linalg.BackendProvider.Device;
import org.vbam.linalg.Backends;

/**
 * The other tests rely on the stand-ins being strict. These make each mistake, to see it caught.
 */
class StandInsTest {
  private DeviceContext context;

  @BeforeEach
  void open() {
    StandIns.require();
    Backends.open("cuda").close();
    context = new DeviceContext(Gpu.find(Device.FIRST));
  }

  @AfterEach
  void close() {
    if (context != null) {
      context.close();
    }
    StandIns.assertClean();
  }

  @Test
  void newMemoryIsPoisonedAndWorkWaitsForASynchronisation() {
    context.run(
        () -> {
          Pointer host = new Pointer();
          cuMemAllocHost(host, 8);
          context.onClose(() -> cuMemFreeHost(host));
          ByteBuffer bytes = host.getByteBuffer().putDouble(0, 7);
          cuMemcpyDtoHAsync(host, context.allocate(8), 8, context.stream());
          assertThat(bytes.getDouble(0)).isEqualTo(7);
          context.synchronize();
          assertThat(bytes.getDouble(0)).isNaN();
        });
  }

  @Test
  void aCallWithoutAContextFails() {
    assertThat(cuMemAlloc(new CUdeviceptr(), 8)).isNotZero();
    assertThat(StandIns.takeViolations()).contains("no live context");
  }

  @Test
  void memoryInUseCannotBeFreedOrOverrun() {
    context.run(
        () -> {
          CUdeviceptr memory = context.allocate(8);
          assertThat(cuMemsetD8Async(memory, (byte) 0, 9, context.stream())).isNotZero();
          assertThat(cuMemsetD8Async(memory, (byte) 0, 8, context.stream())).isZero();
          assertThat(cuMemFree(memory)).isNotZero();
        });
    assertThat(StandIns.takeViolations()).contains("past the end", "still uses the memory");
  }

  @Test
  void aLeakIsNamed() {
    context.run(() -> cuMemAlloc(new CUdeviceptr(), 8));
    context.close();
    assertThat(StandIns.takeViolations()).contains("leaked device memory");
  }

  @Test
  void blasChecksLeadingDimensionsAndOverlaps() {
    context.run(
        () -> {
          Blas blas = new Blas(context);
          DeviceMatrix small = new DeviceMatrix(context, 2, 2);
          DeviceMatrix large = new DeviceMatrix(context, 3, 3);
          assertThatThrownBy(() -> blas.syrk(1, small, PLAIN, 0, large))
              .isInstanceOf(SamplingException.class);
          assertThatThrownBy(() -> blas.gemm(1, small, PLAIN, small, PLAIN, 0, small))
              .isInstanceOf(SamplingException.class);
        });
    assertThat(StandIns.takeViolations()).contains("leading dimension", "overlaps");
  }

  private static KernelCompiler createCompiler() {
    return new KernelCompiler(Toolkit.load(List.of(Generation.values())), 80);
  }

  @Test
  void aKernelCannotReachOutsideItsAllocation() {
    context.run(
        () -> {
          KernelModule kernels = new KernelModule(context, createCompiler().compileShipped());
          kernels.launch("add_to_diagonal", 1, 2, 1.0, context.allocate(3 * Double.BYTES));
          assertThatThrownBy(context::synchronize).hasMessageContaining("ILLEGAL_ADDRESS");
        });
    assertThat(StandIns.takeViolations()).contains("outside an allocation");
  }

  /** Each thread reads what its neighbour in the warp, or in the next warp, has written. */
  @ParameterizedTest
  @CsvSource({
    "1, '', true",
    "1, __syncwarp(), false",
    "32, __syncwarp(), true",
    "32, __syncthreads(), false"
  })
  void aMissingBarrierIsCaught(int apart, String barrier, boolean caught) {
    String source =
        """
        extern "C" __global__ void swap(double *out) {
          __shared__ double own[256];
          own[threadIdx.x] = threadIdx.x;
          %s;
          out[threadIdx.x] = own[threadIdx.x ^ %d];
        }
        """
            .formatted(barrier, apart);
    context.run(
        () -> {
          new KernelModule(context, createCompiler().compileModel(source, Path.of("")))
              .launch("swap", 1, context.allocate(256 * Double.BYTES));
          assertThat(catchThrowable(context::synchronize) != null).isEqualTo(caught);
        });
    assertThat(StandIns.takeViolations().contains("order of the threads")).isEqualTo(caught);
  }
}
