package org.vbam.linalg.cuda;

import static jcuda.driver.CUdevice_attribute.CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MAJOR;
import static jcuda.driver.CUdevice_attribute.CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MINOR;
import static jcuda.driver.CUdevice_attribute.CU_DEVICE_ATTRIBUTE_MULTIPROCESSOR_COUNT;
import static jcuda.driver.JCudaDriver.cuDeviceGet;
import static jcuda.driver.JCudaDriver.cuDeviceGetAttribute;
import static jcuda.driver.JCudaDriver.cuDeviceGetCount;
import static jcuda.driver.JCudaDriver.cuDeviceGetName;
import static jcuda.driver.JCudaDriver.cuDeviceTotalMem;
import static jcuda.driver.JCudaDriver.cuDriverGetVersion;
import static jcuda.driver.JCudaDriver.cuInit;

import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import jcuda.driver.CUdevice;
import org.vbam.linalg.BackendProvider.Device;
import org.vbam.linalg.BackendUnavailableException;

/**
 * A device as the driver describes it.
 *
 * @param architecture the compute capability without its dot: 80 for 8.0
 * @param driverVersion the newest CUDA that the driver supports: 12060 for 12.6
 */
record Gpu(
    CUdevice handle,
    int architecture,
    int driverVersion,
    int multiprocessors,
    long bytes,
    String description) {
  /** Returns the generations that it can use, the newest first. Only ELF files are retargeted. */
  List<Generation> listGenerations() {
    boolean isLinux = System.getProperty("os.name", "").equals("Linux");
    return Arrays.stream(Generation.values())
        .filter(
            generation -> generation == Generation.JCUDA || (isLinux && generation.supports(this)))
        .toList();
  }

  static String formatVersion(int version) {
    return version / 1000 + "." + version % 1000 / 10;
  }

  /** Starts the driver and finds a device. No context is made. */
  static Gpu find(Device wanted) {
    Status.driver(cuInit(0), "cuInit");
    int[] value = new int[1];
    Status.driver(cuDriverGetVersion(value), "cuDriverGetVersion");
    int driverVersion = value[0];
    if (driverVersion < 1000 * Generation.JCUDA.major) {
      throw new BackendUnavailableException(
          "NVIDIA's driver supports CUDA "
              + formatVersion(driverVersion)
              + ", not 12. Install driver 525 or later.",
          null);
    }
    Status.driver(cuDeviceGetCount(value), "cuDeviceGetCount");
    int count = value[0];
    if (count == 0) {
      throw Status.failure("cuDeviceGetCount", "CUDA_ERROR_NO_DEVICE");
    }
    int index = wanted.wrap() ? wanted.index() % count : wanted.index();
    if (index < 0 || index >= count) {
      String choice = count == 1 ? "0" : "0 to " + (count - 1);
      throw new BackendUnavailableException(
          "There is no GPU "
              + index
              + ": the driver sees "
              + count
              + ". Use --device "
              + choice
              + ".",
          null);
    }
    CUdevice handle = new CUdevice();
    Status.driver(cuDeviceGet(handle, index), "cuDeviceGet");
    int major = attribute(handle, CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MAJOR);
    int minor = attribute(handle, CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MINOR);
    long[] bytes = new long[1];
    Status.driver(cuDeviceTotalMem(bytes, handle), "cuDeviceTotalMem");
    String description =
        String.format(
            Locale.ROOT,
            "%s (device %d of %d, compute capability %d.%d, %d MiB)",
            name(handle),
            index,
            count,
            major,
            minor,
            bytes[0] >> 20);
    return new Gpu(
        handle,
        10 * major + minor,
        driverVersion,
        attribute(handle, CU_DEVICE_ATTRIBUTE_MULTIPROCESSOR_COUNT),
        bytes[0],
        description);
  }

  private static int attribute(CUdevice handle, int attribute) {
    int[] value = new int[1];
    Status.driver(cuDeviceGetAttribute(value, attribute, handle), "cuDeviceGetAttribute");
    return value[0];
  }

  private static String name(CUdevice handle) {
    byte[] text = new byte[256];
    Status.driver(cuDeviceGetName(text, text.length - 1, handle), "cuDeviceGetName");
    String padded = new String(text, StandardCharsets.US_ASCII);
    return padded.substring(0, padded.indexOf('\0'));
  }
}
