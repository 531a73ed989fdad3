package org.vbam.linalg.cuda;

import static jcuda.nvrtc.JNvrtc.nvrtcCompileProgram;
import static jcuda.nvrtc.JNvrtc.nvrtcCreateProgram;
import static jcuda.nvrtc.JNvrtc.nvrtcDestroyProgram;
import static jcuda.nvrtc.JNvrtc.nvrtcGetCUBIN;
import static jcuda.nvrtc.JNvrtc.nvrtcGetCUBINSize;
import static jcuda.nvrtc.JNvrtc.nvrtcGetNumSupportedArchs;
import static jcuda.nvrtc.JNvrtc.nvrtcGetPTX;
import static jcuda.nvrtc.JNvrtc.nvrtcGetProgramLog;
import static jcuda.nvrtc.JNvrtc.nvrtcGetSupportedArchs;
import static jcuda.nvrtc.JNvrtc.nvrtcVersion;

import java.io.File;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import jcuda.nvrtc.nvrtcProgram;
import jcuda.nvrtc.nvrtcResult;
import org.vbam.core.InvalidInputException;
import org.vbam.linalg.BackendUnavailableException;
import org.vbam.linalg.device.KernelSources;

/**
 * Compiles CUDA C with NVRTC. An image is machine code where NVRTC knows the device, since a driver
 * refuses PTX from a toolkit newer than itself. For a device that NVRTC does not know it is PTX for
 * the nearest older one, which the driver translates.
 */
final class KernelCompiler {
  private static final String SHIPPED = "vbam.cu";
  private static final int BLACKWELL = 100;
  private static final int MIN_VERSION_FOR_BLACKWELL = 12_080;

  /** NVRTC has no standard headers. It and kernels/standard.cuh have what models use of these. */
  private static final List<String> BUILT_IN =
      List.of(
          ("math.h cmath float.h cfloat limits.h climits stdint.h cstdint stddef.h cstddef stdio.h"
                  + " cstdio stdlib.h cstdlib assert.h cassert algorithm limits cuda_runtime.h")
              .split(" "));

  private record Program(
      String name, String source, Map<String, String> headers, List<String> options) {}

  private final Toolkit toolkit;
  private final int architecture;

  /** NVRTC's version: 12080 for 12.8. */
  final int version;

  /**
   * Takes a toolkit that is loaded, and the compute capability to compile for.
   *
   * @throws BackendUnavailableException if the toolkit is older than the device
   */
  KernelCompiler(Toolkit toolkit, int architecture) {
    this.toolkit = toolkit;
    this.architecture = architecture;
    int[] major = new int[1];
    int[] minor = new int[1];
    Status.nvrtc(nvrtcVersion(major, minor), "nvrtcVersion");
    version = 1000 * major[0] + 10 * minor[0];
    if (architecture >= BLACKWELL && version < MIN_VERSION_FOR_BLACKWELL) {
      throw new BackendUnavailableException(
          "A Blackwell GPU (sm_"
              + architecture
              + ") needs the libraries of CUDA 12.8 or later, and these are "
              + Gpu.formatVersion(version)
              + "'s. "
              + toolkit.findCompiler().map(file -> "vbam found " + file + " first. ").orElse("")
              + "Install newer ones with "
              + toolkit.generation().getPipCommand()
              + ", and put their directories, site-packages/nvidia/*/lib, first in LD_LIBRARY_PATH.",
          null);
    }
  }

  /** Returns the image of our own kernels. */
  byte[] compileShipped() {
    String source = KernelSources.read(SHIPPED);
    return cached(
        new Program(SHIPPED, source, KernelSources.includedBy(source), List.of()),
        log ->
            new BackendUnavailableException(
                "NVRTC did not compile the kernels ("
                    + log.replaceAll("\\s+", " ")
                    + "). Check that its libnvrtc-builtins lies beside it.",
                null));
  }

  /** Returns the image of a user's program, which may include the headers in a folder. */
  byte[] compileModel(String source, Path folder) {
    Map<String, String> headers = new TreeMap<>();
    // The cache cannot see what a file of the user's holds.
    boolean whole = !Pattern.compile("#\\s*include\\s*\"").matcher(source).find();
    BUILT_IN.forEach(name -> headers.put(name, ""));
    List<String> options = new ArrayList<>(List.of("--device-as-default-execution-space"));
    if (!whole) {
      options.add("--include-path=" + folder.toAbsolutePath());
    }
    List<File> includes = toolkit.listIncludeDirectories();
    includes.forEach(include -> options.add("--include-path=" + include));
    // The toolkit's cuComplex.h needs crt/host_defines.h, which pip has in a wheel of its own.
    if (!Stream.of("cuComplex.h", "crt/host_defines.h")
        .allMatch(
            name -> includes.stream().anyMatch(include -> new File(include, name).isFile()))) {
      headers.putAll(KernelSources.readToolkitSubstitutes());
    }
    Program program = new Program("model.cu", source, headers, options);
    Function<String, RuntimeException> refusal =
        log -> new InvalidInputException("The model does not compile with NVRTC:\n" + log);
    return whole ? cached(program, refusal) : compile(program, refusal);
  }

  private byte[] cached(Program program, Function<String, RuntimeException> refusal) {
    String compiler =
        toolkit
            .findCompiler()
            .map(file -> file + " " + file.length() + " " + file.lastModified())
            .orElse("");
    String key = program + " " + architecture + " " + version + " " + compiler;
    return ImageCache.get(NativeCache.userCache(), key, () -> compile(program, refusal));
  }

  private byte[] compile(Program text, Function<String, RuntimeException> refusal) {
    int known = nearestKnown();
    boolean exact = known == architecture;
    List<String> options = new ArrayList<>(text.options());
    options.add("--std=c++17");
    options.add("--gpu-architecture=" + (exact ? "sm_" : "compute_") + known);
    String[] names = text.headers().keySet().toArray(String[]::new);
    String[] headers = text.headers().values().toArray(String[]::new);
    nvrtcProgram program = new nvrtcProgram();
    Status.nvrtc(
        nvrtcCreateProgram(program, text.source(), text.name(), names.length, headers, names),
        "nvrtcCreateProgram");
    try {
      int code = nvrtcCompileProgram(program, options.size(), options.toArray(String[]::new));
      if (code != nvrtcResult.NVRTC_SUCCESS) {
        String[] log = {""};
        nvrtcGetProgramLog(program, log);
        throw refusal.apply(log[0].isBlank() ? nvrtcResult.stringFor(code) : log[0].strip());
      }
      return exact ? machineCode(program) : ptx(program);
    } finally {
      nvrtcDestroyProgram(program);
    }
  }

  private int nearestKnown() {
    int[] count = new int[1];
    Status.nvrtc(nvrtcGetNumSupportedArchs(count), "nvrtcGetNumSupportedArchs");
    int[] known = new int[count[0]];
    Status.nvrtc(nvrtcGetSupportedArchs(known), "nvrtcGetSupportedArchs");
    return Arrays.stream(known)
        .filter(candidate -> candidate <= architecture)
        .max()
        .orElseThrow(
            () ->
                new BackendUnavailableException(
                    "The GPU (sm_"
                        + architecture
                        + ") is too old for CUDA "
                        + Gpu.formatVersion(version)
                        + ". Use a CPU backend.",
                    null));
  }

  private static byte[] machineCode(nvrtcProgram program) {
    long[] size = new long[1];
    Status.nvrtc(nvrtcGetCUBINSize(program, size), "nvrtcGetCUBINSize");
    byte[] image = new byte[Math.toIntExact(size[0])];
    Status.nvrtc(nvrtcGetCUBIN(program, image), "nvrtcGetCUBIN");
    return image;
  }

  private static byte[] ptx(nvrtcProgram program) {
    String[] text = new String[1];
    Status.nvrtc(nvrtcGetPTX(program, text), "nvrtcGetPTX");
    return (text[0] + '\0').getBytes(StandardCharsets.UTF_8);
  }
}
