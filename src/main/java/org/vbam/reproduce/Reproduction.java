package org.vbam.reproduce;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.vbam.core.InvalidInputException;
import org.vbam.io.AtomicFiles;
import org.vbam.report.Figure;
import org.vbam.reproduce.Experiment.Finding;
import org.vbam.reproduce.Experiment.Trial;

/** Runs experiments over several seeds, and writes NAME.png and NAME.txt for each. */
public final class Reproduction {
  /** The experiments, in the paper's order. */
  public static final List<String> NAMES =
      List.of("strip", "gaussian", "banana", "himmelblau", "monod");

  private final ExperimentSettings plan;
  private final Path folder;
  private final Consumer<String> notes;

  /** Takes a consumer for lines of progress. */
  public Reproduction(ExperimentSettings plan, Path folder, Consumer<String> notes) {
    this.plan = plan;
    this.folder = folder;
    this.notes = notes;
  }

  /**
   * Runs the experiments, and hands each one's findings to {@code results} as it ends. Names and
   * files are checked before anything runs.
   */
  public void run(List<String> names, boolean overwrite, Consumer<String> results) {
    List<Experiment> experiments = names.stream().map(Reproduction::experiment).toList();
    prepareFolder(names, overwrite);
    if (!Figure.canLabel()) {
      notes.accept(
          "Java finds no font here, so the figures will have no text. Install fontconfig and a font.");
    }
    for (int i = 0; i < names.size(); i++) {
      results.accept(run(names.get(i), experiments.get(i)));
    }
  }

  private static Experiment experiment(String name) {
    return switch (name) {
      case "strip" -> new StripExperiment();
      case "gaussian" -> new GaussianExperiment();
      case "banana" -> new BananaExperiment();
      case "himmelblau" -> FitExperiment.himmelblau();
      case "monod" -> FitExperiment.monod();
      default ->
          throw new InvalidInputException(
              "There is no experiment '"
                  + name
                  + "'. Choose from "
                  + String.join(", ", NAMES)
                  + ".");
    };
  }

  private void prepareFolder(List<String> names, boolean overwrite) {
    for (String name : names) {
      for (Path file : List.of(folder.resolve(name + ".png"), folder.resolve(name + ".txt"))) {
        if (!overwrite && Files.exists(file, LinkOption.NOFOLLOW_LINKS)) {
          throw new InvalidInputException(
              file + " exists. Choose another --out, or add --overwrite.");
        }
      }
    }
    String refusal = "Cannot write to the folder " + folder + ". Choose another --out.";
    try {
      if (!Files.isDirectory(folder)) {
        Files.createDirectories(folder);
      }
    } catch (IOException e) {
      throw new InvalidInputException(refusal, e);
    }
    if (!Files.isWritable(folder)) {
      throw new InvalidInputException(refusal);
    }
  }

  private String run(String name, Experiment experiment) {
    List<List<Finding>> bySeed = new ArrayList<>();
    byte[] picture = new byte[0];
    for (int seed = 1; seed <= plan.seeds(); seed++) {
      notes.accept("Running " + name + ", seed " + seed + " of " + plan.seeds());
      Trial trial = experiment.run(plan, seed);
      bySeed.add(trial.findings());
      if (seed == 1) {
        picture = trial.figure().png();
      }
    }
    String caution =
        plan.shorten() > 1 ? "These runs are shortened, and say nothing about the paper.\n" : "";
    String text = name + ": " + experiment.describe(plan) + "\n" + caution + tally(bySeed);
    AtomicFiles.write(folder.resolve(name + ".png"), picture);
    AtomicFiles.write(folder.resolve(name + ".txt"), text);
    return text;
  }

  /** Lists each claim with how often it held, and each seed's figures. */
  static String tally(List<List<Finding>> bySeed) {
    StringBuilder text = new StringBuilder();
    for (int claim = 0; claim < bySeed.get(0).size(); claim++) {
      text.append("\n  ").append(bySeed.get(0).get(claim).claim()).append('\n');
      int held = 0;
      for (int i = 0; i < bySeed.size(); i++) {
        Finding finding = bySeed.get(i).get(claim);
        held += finding.held() ? 1 : 0;
        text.append("    seed ").append(i + 1).append(finding.held() ? "  yes  " : "  no   ");
        // A terminal in the C locale cannot show a typographic minus.
        text.append(finding.figures().replace('−', '-').replace("–", "NaN")).append('\n');
      }
      text.append("    Held for ").append(held).append(" of ").append(bySeed.size()).append(".\n");
    }
    return text.toString();
  }
}
