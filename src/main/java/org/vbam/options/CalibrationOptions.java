package org.vbam.options;

import static org.vbam.options.OptionTable.option;

import java.util.List;

/** What turns a model's outputs into a posterior. */
interface CalibrationOptions {
  OptionTable TABLE = new OptionTable();

  Option<String> PRIORS =
      TABLE.add(
          option(
              "priors",
              "FILE",
              "A table with the columns name and prior, and perhaps lower, upper, initial and size. The model then gives a log likelihood, or predictions.",
              Parsers::toPath));
  Option<String> OBSERVATIONS =
      TABLE.add(
          option(
              "observations",
              "FILE",
              "A table with the column value, and perhaps sd and series. The model then gives a prediction for each row.",
              Parsers::toPath));
  Option<String> NOISE =
      TABLE.add(
          option(
              "noise",
              "NAME",
              "How observations scatter: normal, lognormal, student-t, poisson or negative-binomial. Default: normal.",
              Parsers.choice(
                  List.of("normal", "lognormal", "student-t", "poisson", "negative-binomial"))));
}
