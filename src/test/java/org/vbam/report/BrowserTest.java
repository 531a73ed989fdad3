package org.vbam.report;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.vbam.Prerequisites;
import org.vbam.io.Json;

/** Loads a report from a file: URL in headless Chromium, and asks the browser what it holds. */
class BrowserTest {
  private static final List<String> NAMES =
      List.of(
          "</title><script>document.title='ran'</script>",
          "\"><img src=x onerror=\"document.title='ran'\">",
          "a &lt; b' <!-- σ²");

  /** The report allows no script, so a page around it does the looking. */
  private static final String PROBE =
      """
      <!DOCTYPE html><meta charset="utf-8"><pre></pre>
      <script>
      function look(page) {
        const all = selector => [...page.querySelectorAll(selector)];
        const boxes = all('.plot').map(plot => plot.getBoundingClientRect());
        document.querySelector('pre').textContent = encodeURIComponent(JSON.stringify({
          title: page.title,
          images: page.images.length,
          broken: [...page.images].filter(image => !image.naturalWidth).length,
          references: all('[src], [href], [srcset], [data], [action]')
            .filter(e => !(e.getAttribute('src') || '').startsWith('data:image/png;')).length,
          fetching: [...page.styleSheets[0].cssRules].filter(r => /url\\(/.test(r.cssText)).length,
          scripts: all('script, [onerror]').length,
          names: all('tbody td:first-child').map(cell => cell.textContent.trim()),
          squeezed: boxes.filter(box => box.width < 60 || box.height < 60).length,
          overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth
        }));
      }
      </script>
      <iframe src="report.html" width="WIDTH" onload="look(this.contentDocument)"></iframe>
      """;

  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(ints = {1200, 390})
  void picturesDecodeNothingIsFetchedAndNamesStayText(int width) throws Exception {
    List<Path> browsers =
        Stream.of(System.getenv("PATH").split(File.pathSeparator, -1))
            .flatMap(
                dir ->
                    Stream.of("chromium", "chromium-browser", "google-chrome")
                        .map(n -> Path.of(dir, n)))
            .filter(Files::isExecutable)
            .toList();
    Prerequisites.require(!browsers.isEmpty(), "Chromium is not installed");
    Runs.write(folder, NAMES, 4, 300, Runs.INDEPENDENT);
    Report.write(folder);

    Map<String, Object> seen = look(browsers.get(0), width);

    assertThat(seen.get("title"))
        .isEqualTo("Posterior of " + String.join(", ", NAMES) + " – vbam report");
    assertThat(seen.get("names")).isEqualTo(NAMES);
    // Four for each parameter and the log density, the map, three of adaptation.
    assertThat(seen.get("images")).hasToString("20");
    for (String fault :
        List.of("broken", "references", "fetching", "scripts", "squeezed", "overflow")) {
      assertThat(seen.get(fault)).as(fault).hasToString("0");
    }
  }

  private Map<String, Object> look(Path browser, int width)
      throws IOException, InterruptedException {
    Path probe =
        Files.writeString(
            folder.resolve("probe.html"), PROBE.replace("WIDTH", Integer.toString(width)));
    Path dom = folder.resolve("dom.html");
    Path log = folder.resolve("browser.log");
    List<String> command =
        new ArrayList<>(List.of(browser.toString(), "--headless", "--disable-gpu"));
    // Containers have no user namespaces for the sandbox, and the page is this test's own.
    command.addAll(List.of("--no-sandbox", "--allow-file-access-from-files"));
    command.addAll(
        List.of("--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND"));
    command.addAll(List.of("--user-data-dir=" + folder.resolve("profile"), "--dump-dom"));
    command.add(probe.toUri().toString());
    Process process =
        new ProcessBuilder(command)
            .redirectOutput(dom.toFile())
            .redirectError(log.toFile())
            .start();
    try {
      assertThat(process.waitFor(3, TimeUnit.MINUTES)).as("Chromium ends").isTrue();
    } finally {
      process.destroyForcibly();
    }
    Matcher answer = Pattern.compile("<pre>([^<]+)</pre>").matcher(Files.readString(dom));
    assertThat(answer.find()).as(Files.readString(log)).isTrue();
    String json = URLDecoder.decode(answer.group(1), StandardCharsets.UTF_8);
    return Json.read(Files.writeString(folder.resolve("seen.json"), json));
  }
}
