package org.vbam.plan;

import java.util.List;
import org.vbam.calibration.Calibration;
import org.vbam.core.InvalidInputException;
import org.vbam.options.Grid;
import org.vbam.options.Option;
import org.vbam.options.Options;
import org.vbam.options.Settings;

/** The options whose values go to the parameters by position. */
public final class PositionalOptions {
  private PositionalOptions() {}

  /** Refuses a list that could follow either the rows of --priors or the run's parameters. */
  public static void requireOneOrder(Settings requested, Calibration calibration) {
    for (Option<Grid> option :
        List.of(Options.INITIAL, Options.LOWER, Options.UPPER, Options.SIGMA0)) {
      if (calibration.isReordered
          && requested.find(option).filter(Grid::isPositional).isPresent()) {
        throw new InvalidInputException(
            option.flag()
                + " gives values by position, but the parameters are not in the order of --priors,"
                + " as the noise's come last: "
                + String.join(", ", calibration.names())
                + ". List the priors in that order, or give the values by name.");
      }
    }
  }
}
