package org.vbam.adapt;

import org.vbam.chain.Proposal;

/** A proposal from the pooled filter. Its state is plain arrays, which a device can take over. */
interface PooledProposal extends Proposal {
  /** Returns the live values of all that it tunes. The random walk's size comes first. */
  double[] tuning();

  WhitenedState whitened();

  MappedState mapped();
}
