// The moves and their tuning: the twin of Vbam's walk, and of Auto's moves and
// MoveTuning, in org.vbam.adapt. Every lane of a chain's warp works out the
// same move.
#pragma once

#include "map.cuh"
#include "random.cuh"

// The run's constants, as StepRule lists them. The paper's method has no moves
// to choose from.
enum Rule { kMoves, kAdaptsSizes, kTargetAcceptance, kGainSteps, kGainExponent, kLeastScale, kDof };

// The rows of auto's tuning, each with a value for every move; the sums have
// four.
enum Tuning { kSizes, kLogSizes, kShares, kSums };
enum Sum { kTunings, kWeightedLogSizes, kTries, kJumps, kSumsOfAMove };

enum Kind { kWalk, kGaussian, kStudent, kGaussianDraw, kStudentDraw };

constexpr double kStudentDof = 4;

// w' = keep w + spread z.
struct Move {
  int kind;
  bool tunes;  // whether its outcome should tune its size
  double keep;
  double spread;
  int label;  // the candidate's mode
};

inline __device__ double largest_size(int kind) { return kind == kWalk ? 1e25 : 1; }

inline __device__ Move draw_paper_move(const double *rule, const double *tuning, Stream random) {
  const double dof = rule[kDof];
  return {kWalk, true, 1, sqrt(tuning[0] * (isinf(dof) ? 1 : dof / random.chi_squared(dof))), 0};
}

inline __device__ Move draw_move(int moves, const double *tuning, int d, double radius2,
                                 const double *mixture, int label, Stream random) {
  const double choice = random.uniform();
  int kind = 0;
  for (double passed = tuning[kShares * moves]; choice >= passed && kind < moves - 1;) {
    passed += tuning[kShares * moves + ++kind];
  }
  double size = tuning[kSizes * moves + kind];
  const bool fixed = kind >= kGaussianDraw;
  const bool odd = random.uniform() < 0.3 && !fixed;
  if (odd) {
    const double room = largest_size(kind) / size;
    const double slack = 1 - 1 / room;
    const double lowest = log(0.4) + slack * slack * (log(0.01) - log(0.4));
    const double exponent = lowest + random.uniform() * (log(fmin(room, 4.0)) - lowest);
    size = fmin(largest_size(kind), size * exp(exponent));
  }
  const int next =
      mixture[0] > 1 && random.uniform() < 0.5 ? pick_label(mixture, random.uniform()) : label;
  const bool tunes = !odd && !fixed && next == label;
  if (kind == kWalk) {
    return {kind, tunes, 1, next == label ? size : 0, next};
  }
  const double variance = kind == kStudent
                              ? (kStudentDof + radius2) / random.chi_squared(d + kStudentDof)
                          : kind == kStudentDraw ? kStudentDof / random.chi_squared(kStudentDof)
                                                 : 1;
  return {kind, tunes, sqrt(1 - size * size), size * sqrt(variance), next};
}

// log q(w | w') - log q(w' | w), from the squared lengths of w and w'.
inline __device__ double log_hastings(int kind, int d, double radius2, double new_radius2) {
  if (kind == kStudent || kind == kStudentDraw) {
    return (d + kStudentDof) / 2 * log((kStudentDof + new_radius2) / (kStudentDof + radius2));
  }
  return kind == kWalk ? 0 : (new_radius2 - radius2) / 2;
}

// One lane calls the next two.

inline __device__ void tune_paper_scale(const double *rule, long long step, double alpha,
                                        double *tuning) {
  if (rule[kAdaptsSizes] != 0) {
    const double k0 = rule[kGainSteps];
    const double gain = k0 / fmax(k0, pow(static_cast<double>(step) + 1, rule[kGainExponent]));
    const double scale = tuning[0] * exp(gain * (alpha - rule[kTargetAcceptance]));
    tuning[0] = fmin(fmax(scale, rule[kLeastScale]), 1 / rule[kLeastScale]);
  }
}

inline __device__ void tune_move(const double *rule, Move move, double alpha, bool accepted,
                                 double jump, double *tuning) {
  const int moves = static_cast<int>(rule[kMoves]);
  double *sums = tuning + (kSums * moves + kSumsOfAMove * move.kind);
  sums[kTries] += 1;
  sums[kJumps] += alpha > 0 ? alpha * jump : 0;
  if (rule[kAdaptsSizes] != 0 && move.tunes) {
    sums[kTunings] += 1;
    const double change = ((accepted ? 1 : 0) - rule[kTargetAcceptance]) / sqrt(sums[kTunings] + 1);
    const double wanted = fmax(tuning[kLogSizes * moves + move.kind] + change, log(1e-25));
    const double log_size = fmin(wanted, log(largest_size(move.kind)));
    tuning[kLogSizes * moves + move.kind] = log_size;
    tuning[kSizes * moves + move.kind] = exp(log_size);
    sums[kWeightedLogSizes] += sums[kTunings] * log_size;
  }
}
