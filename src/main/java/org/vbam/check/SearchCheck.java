package org.vbam.check;

/**
 * Refuses draws that lack modes which the search knows of, or that follow a search that did not
 * settle.
 */
public final class SearchCheck implements Check {
  private static final String UNSETTLED =
      "The search for modes did not settle: its climbs kept ending on new hills, so there may be a higher one than the draws are on. Give or narrow the bounds, or raise --search-effort.";

  @Override
  public Finding examine(Sample sample) {
    if (!sample.searchDoubt.isEmpty()) {
      return Finding.refusal(sample.searchDoubt);
    }
    return sample.searchIsUnsettled ? Finding.refusal(UNSETTLED) : Finding.PASS;
  }
}
