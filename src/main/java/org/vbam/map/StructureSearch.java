package org.vbam.map;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.PriorityQueue;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.vbam.parallel.Loops;

/** Finds sparse conditionals: it takes the best step of any child, for as long as one pays. */
final class StructureSearch {
  /**
   * Beyond so many coordinates a full search takes minutes. Each screening then offers a child only
   * a few parents, and only some children are tried unless one of them has a sure term. That costs
   * a time series its many weak terms, so smaller problems get the full search.
   */
  private static final int MANY = 100;

  private static final int OFFERED = 10;
  private static final int FIRST_CHILDREN = 32;

  /** Each further thread looks beyond so many steps at a time. */
  private static final int AHEAD = 15;

  private static final Comparator<ForwardStep> ORDER =
      Comparator.comparing((ForwardStep step) -> step.merit() <= ForwardStep.SURE)
          .thenComparingDouble(step -> -step.profit);

  private final PriorityQueue<ForwardStep> steps = new PriorityQueue<>(ORDER);
  private final Map<ForwardStep, ForwardStep> foreseen = new HashMap<>();
  private final Features features;
  private final int d;
  private final ConditionalFit[] models;

  /** Each coordinate and all that depend on it. None of those may become its parent. */
  private final BitSet[] below;

  private final Screening screening;

  private StructureSearch(States standardised, Algebra algebra) {
    features = new Features(standardised);
    d = standardised.dimension();
    models = new ConditionalFit[d];
    below = new BitSet[d];
    screening = new Screening(features, d > MANY ? OFFERED : d, algebra);
    for (int i = 0; i < d; i++) {
      below[i] = new BitSet();
      below[i].set(i);
    }
    Loops.each(
        d, 30.0 * d * standardised.count(), i -> models[i] = new ConditionalFit(features, i));
  }

  /**
   * Returns maps, which begin by standardising: that of the terms which pay several times over, and
   * that of all which pay. A false term does most harm in the tails, so the first may be better.
   */
  static List<TransportMap> of(States states, Algebra algebra) {
    TransportMap standardising = new TransportMap(List.of(MarginalFit.standardising(states)));
    StructureSearch search = new StructureSearch(states.through(standardising), algebra);
    int[] children = search.screening.promising();
    int first = Math.min(children.length, search.d > MANY ? FIRST_CHILDREN : MANY);
    search.begin(Arrays.copyOf(children, first));

    if (search.steps.stream().anyMatch(step -> step.merit() > ForwardStep.SURE)) {
      search.begin(Arrays.copyOfRange(children, first, children.length));
    }
    List<TransportMap> maps = new ArrayList<>();
    for (double surplus : new double[] {ForwardStep.SURE, 0}) {
      if (search.grow(surplus)) {
        maps.add(standardising.then(search.generations()));
      }
    }
    return maps;
  }

  private void begin(int[] children) {
    steps.addAll(
        Loops.map(
            children.length,
            ForwardStep.OPERATIONS * features.states.count() * children.length,
            k -> bestStep(models[children[k]])));
  }

  /**
   * Takes steps while their profit is this many times their price, and says whether there were any.
   */
  private boolean grow(double surplus) {
    boolean grew = false;
    while (!steps.isEmpty() && steps.element().merit() > surplus) {
      ForwardStep step = steps.remove();
      ConditionalFit model = step.model;
      int child = model.child;
      BitSet parents = new BitSet();
      Arrays.stream(model.parents()).forEach(parents::set);
      if (!parents.intersects(below[child])) {
        models[child] = model;
        grew = true;
        for (BitSet set : below) {
          if (parents.intersects(set)) {
            set.or(below[child]);
          }
        }
      }
      steps.add(models[child] == model ? after(step) : bestStep(models[child]));
    }
    return grew;
  }

  /**
   * Returns the step after one that was taken. Other threads meanwhile find those after the next
   * best, which hold for as long as their children may have the same parents.
   */
  private ForwardStep after(ForwardStep taken) {
    if (!isForeseen(taken)) {
      List<ForwardStep> some =
          Stream.concat(
                  Stream.of(taken),
                  steps.stream()
                      .filter(step -> step.merit() > 0 && !isForeseen(step))
                      .sorted(ORDER)
                      .limit(AHEAD * (Loops.width() - 1L)))
              .toList();
      List<ForwardStep> next =
          Loops.map(
              some.size(),
              ForwardStep.OPERATIONS * features.states.count() * some.size(),
              k -> bestStep(some.get(k).model));
      IntStream.range(0, some.size()).forEach(k -> foreseen.put(some.get(k), next.get(k)));
    }
    return Objects.requireNonNull(foreseen.remove(taken));
  }

  private boolean isForeseen(ForwardStep step) {
    ForwardStep next = foreseen.get(step);
    return next != null && next.allowed.equals(allowed(step.model.child));
  }

  private BitSet allowed(int child) {
    BitSet allowed = (BitSet) screening.offered[child].clone();
    allowed.andNot(below[child]);
    return allowed;
  }

  private ForwardStep bestStep(ConditionalFit model) {
    return new ForwardStep(features, model, allowed(model.child));
  }

  /**
   * Returns a layer for each generation, the youngest first, while its parents are as they were.
   */
  private List<Conditionals> generations() {
    List<Conditionals.Child> children =
        Loops.map(d, 100.0 * d * features.states.count(), i -> gated(models[i]).toChild());
    int[] depths = new int[d];
    Map<Integer, List<Conditionals.Child>> layers = new TreeMap<>(Comparator.reverseOrder());
    for (int i :
        IntStream.range(0, d)
            .boxed()
            .sorted(Comparator.comparingInt(i -> -below[i].cardinality()))
            .toList()) {
      depths[i] =
          Arrays.stream(models[i].parents()).map(parent -> depths[parent] + 1).max().orElse(0);
      if (depths[i] > 0) {
        layers.computeIfAbsent(depths[i], depth -> new ArrayList<>()).add(children.get(i));
      }
    }
    return layers.values().stream().map(Conditionals::new).toList();
  }

  /**
   * A mean that goes on moving with its width's parent leaves the neck, which a gated one does not.
   * So the gated one is taken unless it is clearly worse.
   */
  private ConditionalFit gated(ConditionalFit model) {
    ConditionalFit best = model;
    for (int parent : model.parents()) {
      if (best.uses(parent, Term.WIDTH) && best.uses(parent, Term.MEAN)) {
        ConditionalFit other = best.gating(parent);
        double allowed = 0.03 + 2 * ForwardStep.price(features.states.ess(best.residual), d);
        best = other.fit > best.fit - allowed ? other : best;
      }
    }
    return best;
  }
}
