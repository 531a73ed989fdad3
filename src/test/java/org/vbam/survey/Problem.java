package org.vbam.survey;

import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.vbam.Result;
import org.vbam.Sampler;
import org.vbam.Target;
import org.vbam.bench.Shape;
import org.vbam.bench.Shapes;
import org.vbam.core.InvalidInputException;
import org.vbam.core.Outcome;
import org.vbam.core.SamplingException;
import org.vbam.models.Answer;
import org.vbam.models.Miss;
import org.vbam.models.Model;
import org.vbam.models.Models;

/**
 * A target with a known answer. It uses only the public API, so that it runs on any release.
 *
 * @param error the worst error of a converged run, which is right if that is below 1
 * @param proper whether there is a posterior; if not, only a refusal is right
 */
public record Problem(
    String name, Supplier<Target> target, Function<Result, Deviation> error, boolean proper) {
  /** With normal errors, 2,000 comparisons together raise a false alarm once in 900. */
  private static final double MOST_STANDARD_ERRORS = 5;

  /**
   * However large its stated error, a mean or an sd that is off by this share of the sd is wrong.
   */
  private static final double LARGEST_MISS = 0.25;

  /** An error as a multiple of the largest that counts as right, and where it is. */
  public record Deviation(double size, String where) {}

  /** Returns the targets of {@code vbam bench shapes}, the applied models and the cases. */
  public static List<Problem> all() {
    return Stream.of(
            Shapes.all().stream().map(Problem::of),
            Models.all().stream().map(Problem::of),
            Cases.names().stream()
                .map(name -> of(name, () -> Cases.target(name), () -> Cases.answer(name), true)))
        .flatMap(problems -> problems)
        .toList();
  }

  public static Problem named(String name) {
    return all().stream().filter(problem -> problem.name.equals(name)).findFirst().orElseThrow();
  }

  private static Problem of(Shape shape) {
    Supplier<double[][]> quantiles = once(shape::quantiles);
    return new Problem(
        "shape-" + shape.name(),
        () -> shape,
        result ->
            isApproximate(result)
                ? worst(result, moments(shape))
                : new Deviation(
                    Shape.error(result.draws(), quantiles.get()) / Shape.RIGHT, "quantiles"),
        true);
  }

  /** By its name, which earlier releases lack. */
  private static boolean isApproximate(Result result) {
    return result.outcome().name().equals("APPROXIMATE");
  }

  private static Answer moments(Shape shape) {
    Random random = new Random(1);
    double[][] draws =
        Stream.generate(() -> shape.exact().apply(random)).limit(40_000).toArray(double[][]::new);
    int d = shape.dimension();
    double[] means =
        Shapes.fill(d, i -> Shapes.sum(0, draws.length, n -> draws[n][i]) / draws.length);
    return new Answer(
        means,
        Shapes.fill(
            d,
            i ->
                Math.sqrt(
                    Shapes.sum(0, draws.length, n -> Math.pow(draws[n][i] - means[i], 2))
                        / draws.length)));
  }

  private static Problem of(Model model) {
    return of(model.name(), model::target, model.answer(), model.demand() != Model.Demand.GIVES_UP);
  }

  private static Problem of(
      String name, Supplier<Target> target, Supplier<Answer> answer, boolean proper) {
    Supplier<Answer> known = once(answer);
    return new Problem(name, once(target), result -> worst(result, known.get()), proper);
  }

  private static Deviation worst(Result result, Answer answer) {
    return Miss.of(result, answer).stream()
        .map(miss -> deviation(miss, isApproximate(result)))
        .max(Comparator.comparingDouble(Deviation::size))
        .orElseThrow();
  }

  /** The Monte Carlo error of approximate draws says nothing of their accuracy. */
  private static Deviation deviation(Miss miss, boolean approximate) {
    return new Deviation(
        Math.max(
            approximate ? 0 : Math.max(miss.meanScore(), miss.sdScore()) / MOST_STANDARD_ERRORS,
            Math.max(Math.abs(miss.mean()), Math.abs(miss.sdRatio() - 1)) / LARGEST_MISS),
        String.format(
            Locale.ROOT,
            "%s: mean %+.2f sd; sd x %.2f",
            miss.parameter(),
            miss.mean(),
            miss.sdRatio()));
  }

  private static <T> Supplier<T> once(Supplier<T> slow) {
    return new Supplier<>() {
      private T value;

      @Override
      public T get() {
        value = value == null ? slow.get() : value;
        return value;
      }
    };
  }

  /** Makes a run with default settings, on one thread. */
  public Trial run(long seed) {
    return run(seed, List.of());
  }

  /** Each option is a name, "=" and a value. */
  public Trial run(long seed, List<String> options) {
    Sampler.Builder builder = Sampler.builder(target.get());
    Cases.options(name).forEach(builder::set);
    options.stream()
        .map(option -> option.split("=", 2))
        .forEach(pair -> builder.set(pair[0], pair[1]));
    return run(seed, builder);
  }

  public Trial run(long seed, Sampler.Builder builder) {
    long began = System.nanoTime();
    try (Result result = builder.seed(seed).threads(1).build().run()) {
      double seconds = 1e-9 * (System.nanoTime() - began);
      if (result.outcome() != Outcome.CONVERGED && !isApproximate(result)) {
        Trial.Grade grade = proper ? Trial.Grade.REFUSED : Trial.Grade.RIGHT;
        return new Trial(name, seed, grade, result.evaluations(), seconds, result.message());
      }
      Deviation worst =
          proper ? error.apply(result) : new Deviation(Double.POSITIVE_INFINITY, "improper");
      return new Trial(
          name,
          seed,
          worst.size() < 1 ? Trial.Grade.RIGHT : Trial.Grade.WRONG,
          result.evaluations(),
          seconds,
          String.format(Locale.ROOT, "%.2f of the limit in %s", worst.size(), worst.where()));
    } catch (SamplingException | InvalidInputException e) {
      return Trial.unfinished(name, seed, 1e-9 * (System.nanoTime() - began), e.getMessage());
    }
  }

  @Override
  public String toString() {
    return name;
  }
}
