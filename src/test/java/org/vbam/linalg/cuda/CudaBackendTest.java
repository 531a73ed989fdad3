package org.vbam.linalg.cuda;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import jcuda.driver.CUcontext;
import jcuda.driver.CUdevice;
import jcuda.driver.JCudaDriver;
import jcuda.jcublas.JCublas2;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.vbam.core.SamplingException;
import org.vbam.linalg.BackendProvider.Device;
import org.vbam.linalg.BackendUnavailableException;
import org.vbam.linalg.Backends;
import org.vbam.linalg.LinearAlgebraBackend;
import org.vbam.linalg.Matrices;
import org.vbam.linalg.Matrix;
import org.vbam.linalg.Parity;

/** Failures, devices, threads and traffic, as the stand-ins see them. */
class CudaBackendTest {
  @BeforeEach
  void start() {
    StandIns.require();
  }

  @AfterEach
  void nothingLeaksOrIsMisused() {
    StandIns.assertClean();
  }

  private static void runEveryOperation(Device device, int size) {
    try (LinearAlgebraBackend cuda = Backends.open("cuda", device);
        LinearAlgebraBackend ejml = Backends.open("ejml")) {
      assertThat(Parity.compare(cuda, ejml, size)).allMatch(Parity.Difference::isRounding);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {StandIns.OUT_OF_MEMORY, StandIns.LAUNCH_FAILED})
  void reportsAndCleansUpWhicheverCallFails(int result) {
    int failures = 0;
    for (; ; failures++) {
      StandIns.fail("*", failures, result);
      try {
        runEveryOperation(Device.FIRST, 2);
        break;
      } catch (SamplingException | BackendUnavailableException e) {
        assertThat(StandIns.count("injected")).as(e.getMessage()).isEqualTo(1);
        assertThat(e.getMessage()).containsPattern("CUDA_ERROR|_STATUS_|NVRTC_ERROR");
        StandIns.assertClean();
      }
    }
    assertThat(StandIns.count("injected")).as("failures that went unreported").isZero();
    assertThat(failures).isGreaterThan(200);
  }

  @Test
  void goesOnAfterRunningOutOfMemory() {
    StandIns.set("memory", 10_000);
    try (LinearAlgebraBackend cuda = Backends.open("cuda")) {
      Matrix first = cuda.allocate(1000, 1);
      assertThatThrownBy(() -> cuda.allocate(1000, 1))
          .isInstanceOf(SamplingException.class)
          .hasMessageContainingAll("out of memory", "8000 bytes", "--device");
      first.close();
      assertThat(Matrices.values(cuda, cuda.allocate(1000, 1))).containsOnly(0);
    }
  }

  @Test
  void neverDeliversValuesFromBehindAFault() {
    double[] values = {7};
    try (LinearAlgebraBackend cuda = Backends.open("cuda")) {
      Matrix a = cuda.allocate(1, 1);
      Matrix closedEarly = cuda.allocate(1, 1);
      cuda.startDownload(a, values, 0);
      StandIns.fail("execution", 0, StandIns.LAUNCH_FAILED);
      closedEarly.close();
      assertThatThrownBy(cuda::await)
          .isInstanceOf(SamplingException.class)
          .hasMessageContaining("CUDA_ERROR_LAUNCH_FAILED");
      assertThatThrownBy(() -> cuda.mirrorLower(a)).isInstanceOf(SamplingException.class);
    }
    assertThat(values).containsExactly(7);
    runEveryOperation(Device.FIRST, 2);
  }

  @Test
  void copesWithAHostThatSwitchesJCudasExceptionsOn() {
    Backends.open("cuda").close();
    JCudaDriver.setExceptionsEnabled(true);
    JCublas2.setExceptionsEnabled(true);
    try {
      StandIns.fail("execution", 5, StandIns.LAUNCH_FAILED);
      assertThatThrownBy(() -> runEveryOperation(Device.FIRST, 2))
          .isInstanceOf(SamplingException.class);
      StandIns.set("devices", 0);
      assertThatThrownBy(() -> Backends.open("cuda"))
          .isInstanceOf(BackendUnavailableException.class)
          .hasMessageContaining("sees no GPU");
    } finally {
      JCudaDriver.setExceptionsEnabled(false);
      JCublas2.setExceptionsEnabled(false);
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          devices      | 0     | sees no GPU                       | CUDA_VISIBLE_DEVICES
          driver       | 11080 | supports CUDA 11.8                | Install driver 525
          architecture | 35    | sm_35                             | Use a CPU backend
          memory       | 0     | out of memory                     | nvidia-smi
          """)
  void namesWhatIsMissingAndTheWayOut(String setting, long value, String cause, String cure) {
    StandIns.set(setting, value);
    assertThatThrownBy(() -> Backends.open("cuda"))
        .isInstanceOf(BackendUnavailableException.class)
        .hasMessageContainingAll(cause, cure);
  }

  @ParameterizedTest
  @CsvSource({"75, sm_75", "90, sm_90", "88, compute_87", "100, compute_90", "120, compute_90"})
  void loadsMachineCodeForAKnownDeviceAndPtxForAnother(int architecture, String image) {
    StandIns.set("architecture", architecture);
    runEveryOperation(Device.FIRST, 2);
    assertThat(StandIns.count(image)).isEqualTo(1);
  }

  @Test
  void choosesAmongDevices() {
    StandIns.set("devices", 3);
    try (LinearAlgebraBackend named = Backends.open("cuda", new Device(2, false));
        LinearAlgebraBackend wrapped = Backends.open("cuda", new Device(4, true))) {
      assertThat(named.description()).contains("stand-in", "device 2 of 3");
      assertThat(wrapped.description()).contains("device 1 of 3");
      assertThat(Parity.compare(named, wrapped, 3)).allMatch(d -> d.relative() == 0);
    }
    assertThat(List.of(0, 1, 2))
        .map(device -> StandIns.count("contexts on device " + device))
        .containsExactly(0L, 1L, 1L);
    assertThatThrownBy(() -> Backends.open("cuda", new Device(3, false)))
        .isInstanceOf(BackendUnavailableException.class)
        .hasMessageContainingAll("no GPU 3", "--device 0 to 2");
  }

  @Test
  void servesManyThreadsOnSeveralDevices() throws Exception {
    StandIns.set("devices", 2);
    List<Callable<Object>> jobs = new ArrayList<>();
    for (int job = 0; job < 16; job++) {
      Device device = new Device(job, true);
      jobs.add(Executors.callable(() -> runEveryOperation(device, 5 + device.index())));
    }
    ExecutorService pool = Executors.newFixedThreadPool(6);
    try {
      for (Future<Object> done : pool.invokeAll(jobs)) {
        done.get();
      }
    } finally {
      pool.shutdown();
    }
    assertThat(StandIns.count("contexts on device 1")).isEqualTo(8);
  }

  @Test
  void leavesTheThreadsOwnContextCurrent() {
    StandIns.set("devices", 2);
    Backends.open("cuda").close();
    CUdevice device = new CUdevice();
    CUcontext own = new CUcontext();
    CUcontext current = new CUcontext();
    JCudaDriver.cuDeviceGet(device, 1);
    JCudaDriver.cuDevicePrimaryCtxRetain(own, device);
    JCudaDriver.cuCtxPushCurrent(own);
    runEveryOperation(Device.FIRST, 2);
    JCudaDriver.cuCtxPopCurrent(current);
    assertThat(current).isEqualTo(own);
    JCudaDriver.cuCtxGetCurrent(current);
    assertThat(current).isEqualTo(new CUcontext());
    JCudaDriver.cuDevicePrimaryCtxRelease(device);
  }

  @Test
  void boundsPinnedMemoryWhateverIsTransferred() {
    double[] values = new double[Transfers.BUFFER_SIZE + 5];
    Arrays.setAll(values, i -> i);
    double[] back = new double[values.length];
    try (LinearAlgebraBackend cuda = Backends.open("cuda");
        Matrix matrix = cuda.allocate(values.length, 1)) {
      for (int k = 0; k < 20; k++) {
        cuda.upload(values, 0, matrix);
      }
      cuda.download(matrix, back);
    }
    assertThat(Arrays.mismatch(values, back)).isEqualTo(-1);
    // Room for three of the largest matrix, and two buffers more.
    assertThat(StandIns.count("cuMemAllocHost")).isEqualTo(5);
  }

  @Test
  void freesAMatrixAsSoonAsItIsClosed() {
    try (LinearAlgebraBackend cuda = Backends.open("cuda")) {
      long before = StandIns.live();
      cuda.allocate(3, 3).close();
      assertThat(StandIns.live()).isEqualTo(before);
    }
  }

  @Test
  void aBlackwellCardNeedsNewerLibraries() {
    StandIns.set("architecture", 120);
    StandIns.set("toolkit minor", 6);
    assertThatThrownBy(() -> Backends.open("cuda"))
        .isInstanceOf(BackendUnavailableException.class)
        .hasMessageContainingAll(
            "Blackwell", "12.8", "12.6", "pip install", "/libnvrtc.so.12 first", "LD_LIBRARY_PATH");
  }
}
