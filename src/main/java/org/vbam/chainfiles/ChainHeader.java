package org.vbam.chainfiles;

import java.util.List;

/**
 * What a chain's file says about itself.
 *
 * @param id the chain's number, from 1
 * @param warmup the steps of warm-up, none of which is in the file
 * @param thin the steps from one row to the next
 * @param names {@code lp__} and then the user's names as they were given
 * @param approximate whether the draws are an emulator's
 */
public record ChainHeader(
    String model,
    int id,
    long seed,
    long warmup,
    int thin,
    List<String> names,
    boolean approximate) {
  public ChainHeader(String model, int id, long seed, long warmup, int thin, List<String> names) {
    this(model, id, seed, warmup, thin, names, false);
  }

  public ChainHeader {
    names = List.copyOf(names);
    if (id < 1 || thin < 1 || names.isEmpty()) {
      throw new IllegalArgumentException("A chain needs names, and an id and thin of 1 or more.");
    }
  }
}
