package org.vbam.linalg.cuda;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.jna.NativeLibrary;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.vbam.core.InvalidInputException;
import org.vbam.linalg.device.KernelSources;

/**
 * Loads NVIDIA's own wheels and compiles with their NVRTC, which needs no GPU. .ci/kernels runs
 * this for each generation, with its wheels in PYTHONPATH and its major version in the property
 * cuda.major. The stand-in driver must not be loadable, since NVRTC 13 would call into it.
 */
class RealToolkitCheck {
  private static Toolkit toolkit;

  @BeforeAll
  static void loadToolkit() {
    toolkit = Toolkit.load(List.of(Generation.values()));
    assertThat(toolkit.generation().major).isEqualTo(Integer.getInteger("cuda.major"));
    assertThat(toolkit.findCompiler().orElseThrow().toString()).contains("/nvidia/");
  }

  /** The stand-ins define just the functions that vbam calls; calling another would end the JVM. */
  @ParameterizedTest
  @CsvSource({"nvrtc, nvrtc", "cublas, cublas", "cusolver, cusolverDn"})
  void exportsEveryFunctionThatVbamCalls(String library, String prefix) throws IOException {
    List<String> functions =
        findAll(
            "(?m)^int (" + prefix + "[A-Z]\\w+)\\(",
            Files.readString(Path.of("native/standins", library + ".cpp")));
    assertThat(functions).hasSizeGreaterThan(4);
    NativeLibrary loaded = NativeLibrary.getInstance(toolkit.generation().getSoname(library));
    assertThat(functions).allSatisfy(name -> assertThat(loaded.getFunction(name)).isNotNull());
  }

  private static List<String> findAll(String regex, String text) {
    return Pattern.compile(regex).matcher(text).results().map(match -> match.group(1)).toList();
  }

  /** No NVRTC knows sm_91, which therefore gets PTX. */
  @ParameterizedTest
  @CsvSource({"0, ELF", "90, ELF", "120, ELF", "91, .target sm_90"})
  void compilesEveryKernel(int architecture, String mark) {
    int supported = Math.max(architecture, toolkit.generation().minArchitecture);
    String image = new String(new KernelCompiler(toolkit, supported).compileShipped(), ISO_8859_1);
    String sources = KernelSources.includedBy(KernelSources.read("vbam.cu")).toString();
    List<String> kernels = findAll("__global__ void (\\w+)", sources);
    assertThat(kernels).contains("step_chains");
    assertThat(image).contains(mark);
    kernels.forEach(
        name -> assertThat(image).containsAnyOf(".text." + name + '\0', ".entry " + name + "("));
  }

  private static byte[] compile(String model) {
    String program = KernelSources.around(model, "model.cu", model.contains("vbam_row_"));
    return new KernelCompiler(toolkit, 80).compileModel(program, Path.of(""));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "examples/cuda/line.cu",
        "src/test/resources/cuda/habits.cu",
        "src/main/resources/org/vbam/bench/irt.cu",
        "src/main/resources/org/vbam/bench/radon.cu",
        "src/main/resources/org/vbam/bench/rod.cu"
      })
  void compilesAUsersModel(Path file) throws IOException {
    assertThat(new String(compile(Files.readString(file)), ISO_8859_1))
        .contains(".text.vbam_evaluate");
  }

  /** .ci/kernels installs the headers of CUDA 13, and not those of CUDA 12. */
  @ParameterizedTest
  @ValueSource(strings = {"cuda_fp16.h", "cuda/std/array"})
  void includesTheToolkitsHeadersWhereTheyAreInstalled(String header) throws IOException {
    String model =
        "#include <" + header + ">\n" + Files.readString(Path.of("examples/cuda/line.cu"));
    if (toolkit.generation() == Generation.CUDA_13) {
      assertThat(compile(model)).isNotEmpty();
    } else {
      assertThatThrownBy(() -> compile(model)).hasMessageContaining(header);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "double f() { return slope; }, is undefined",
    "const double k = log(2.0);, dynamic initialization"
  })
  void givesTheCompilersWords(String fault, String words) throws IOException {
    String model = fault + Files.readString(Path.of("examples/cuda/line.cu"));
    assertThatThrownBy(() -> compile(model))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining(words);
  }
}
