// Metropolis-Hastings steps of chains that live on the device, with a warp for
// each chain: the twin of org.vbam.chain.ChainGroup. DeviceChains launches it,
// and names the same rows.
#pragma once

#include "moves.cuh"
#include "space.cuh"

// What the host reads of each chain. The steps are -1 until there is such a
// point.
enum Status {
  kLogDensity,
  kTargetLogDensity,
  kAccepted,
  kCalls,
  kNans,
  kFirstNanStep,
  kInfiniteStep,
  kScale,
  kStatusRows
};

// What a proposal leaves for its decision.
enum Pending {
  kKind,
  kTunes,
  kKeep,
  kSpread,
  kHastings,
  kJump,
  kLogJacobian,
  kNewLabel,
  kNewLevel,
  kLogSlope,    // of the layers of a map so far
  kLogMixture,  // of the components so far
  kPendingRows
};

// The bits of a launch's work.
enum Work { kDecide = 1, kPropose = 2, kAdapt = 4, kLocate = 8 };

// One chain's columns. Each lane reads and writes only its own elements of the
// vectors.
struct Chain {
  int d;
  double *position;
  double *whitened;
  double *candidate;
  double *fault;  // the candidate that first gave NaN, or that gave +infinity
  double *status;
  double *pending;
  double *tuning;
  double *mapped;  // y and y', which are the position and the candidate if there
                   // is no map
  double *trial;
  double *label;  // and then the level
};

// Writes y' = m + L w', given z and L z.
inline __device__ void propose(const Chain &chain, const double *rule, Stream random,
                               const double *mixture, const double *mean, const double *z,
                               const double *lz) {
  const int moves = static_cast<int>(rule[kMoves]);
  double radius2 = 0;
  double along = 0;
  double length2 = 0;
  if (moves > 0) {
    for (int i = lane(); i < chain.d; i += kLanes) {
      radius2 += chain.whitened[i] * chain.whitened[i];
      along += chain.whitened[i] * z[i];
      length2 += z[i] * z[i];
    }
    radius2 = sum_warp(radius2);
    along = sum_warp(along);
    length2 = sum_warp(length2);
  }
  const Move move = moves > 0 ? draw_move(moves, chain.tuning, chain.d, radius2, mixture,
                                          whole(chain.label[0]), random)
                              : draw_paper_move(rule, chain.tuning, random);
  const double pull = move.keep - 1;
  for (int i = lane(); i < chain.d; i += kLanes) {
    const double y = move.keep == 0 ? mean[i] : chain.mapped[i];
    chain.trial[i] = y + move.spread * lz[i] + (pull == 0 ? 0 : pull * (y - mean[i]));
  }
  if (lane() == 0) {
    const double cross = 2 * move.spread * along;
    const double fresh = move.spread * move.spread * length2;
    const double new_radius2 = move.keep * move.keep * radius2 + move.keep * cross + fresh;
    chain.pending[kKind] = move.kind;
    chain.pending[kTunes] = move.tunes;
    chain.pending[kKeep] = move.keep;
    chain.pending[kSpread] = move.spread;
    chain.pending[kHastings] = log_hastings(move.kind, chain.d, radius2, new_radius2);
    chain.pending[kNewLabel] = move.label;
    chain.pending[kNewLevel] = 0;

    chain.pending[kJump] = pull * pull * radius2 + pull * cross + fresh;
  }
}

// Returns the log density of the standard normal behind a mixture's maps. For
// one map it cancels.
inline __device__ double log_standard(const double *mixture, int d, const double *y) {
  return mixture[0] > 1 ? -squared_norm(d, y) / 2 : 0;
}

// Takes each chain through layers `first` to `end` of one component's map, from
// its column of `from` to that of `to`. Chains that have drawn this label go
// back from y' to their candidate. The others then go forward from their
// candidate, to find this component's part in the mixture there.
extern "C" __global__ void map_layers(int label, int forward, int first, int end, int last,
                                      const double *from, double *to, const double *mixture, int d,
                                      int chains, const double *trials, double *candidates,
                                      double *pendings) {
  const int c = warp_in_grid();
  if (c >= chains) {
    return;
  }
  double *pending = pendings + c * kPendingRows;
  if ((whole(pending[kNewLabel]) == label) == (forward != 0)) {
    return;
  }
  const double *component = part_of(mixture, label);
  const double before = first == 0 ? 0 : pending[kLogSlope];
  double *x = to + c * d;
  copy_vector(d, from + c * d, x);
  const double log_slope = before + through(component + 1, first, end, d, forward != 0, x);
  if (!last) {
    if (lane() == 0) {
      pending[kLogSlope] = log_slope;
    }
    return;
  }
  const double part =
      log(component[0]) + log_slope + log_standard(mixture, d, forward ? x : trials + c * d);
  if (!forward) {
    copy_vector(d, x, candidates + c * d);
  }
  if (lane() == 0 && !forward) {
    pending[kLogMixture] = part;
  } else if (lane() == 0 && !isnan(part) && !isinf(part)) {
    const double all = pending[kLogMixture];
    pending[kLogMixture] = fmax(all, part) + log(1 + exp(-fabs(all - part)));
  }
}

// Completes a proposal whose candidate has been through the maps.
inline __device__ void locate(const Chain &chain, const double *mixture) {
  double level = log_standard(mixture, chain.d, chain.trial) - chain.pending[kLogMixture];
  const double sum = level + squared_norm(chain.d, chain.candidate);
  if (isnan(sum) || isinf(sum)) {
    copy_vector(chain.d, chain.position, chain.candidate);
    level = -infinity();
  }
  if (lane() == 0) {
    chain.pending[kHastings] += level - chain.label[1];
    chain.pending[kNewLevel] = level;
  }
}

// Counts the target's value, and returns it. NaN rejects; so does +infinity,
// until the host sees it and ends the run.
inline __device__ double count_value(const Chain &chain, long long step, double value) {
  const bool infinite = value == infinity();
  const bool first = chain.status[kInfiniteStep] < 0 &&
                     (infinite || (isnan(value) && chain.status[kFirstNanStep] < 0));
  if (first) {
    copy_vector(chain.d, chain.candidate, chain.fault);
  }
  __syncwarp();
  if (lane() == 0) {
    chain.status[kCalls] += 1;
    chain.status[kNans] += isnan(value) ? 1 : 0;
    if (first) {
      chain.status[infinite ? kInfiniteStep : kFirstNanStep] = static_cast<double>(step);
    }
  }
  return infinite || isnan(value) ? -infinity() : value;
}

inline __device__ void decide(const Chain &chain, const double *rule, long long step, bool adapt,
                              double value, double uniform, const double *z) {
  const double log_jacobian = chain.pending[kLogJacobian];
  const double target = log_jacobian > -infinity() ? count_value(chain, step, value) : -infinity();
  const double log_ratio =
      target + log_jacobian - chain.status[kLogDensity] + chain.pending[kHastings];
  const double alpha = log_ratio >= 0 ? 1 : log_ratio < 0 ? exp(log_ratio) : 0;
  const Move move = {static_cast<int>(chain.pending[kKind]), chain.pending[kTunes] != 0,
                     chain.pending[kKeep], chain.pending[kSpread], whole(chain.pending[kNewLabel])};
  const bool accepted = uniform < alpha;
  for (int i = lane(); i < chain.d && accepted; i += kLanes) {
    chain.position[i] = chain.candidate[i];
    chain.mapped[i] = chain.trial[i];
    chain.whitened[i] = move.keep * chain.whitened[i] + move.spread * z[i];
  }
  __syncwarp();
  if (lane() == 0) {
    if (accepted) {
      chain.status[kLogDensity] = target + log_jacobian;
      chain.status[kTargetLogDensity] = target;
      chain.status[kAccepted] += 1;
      chain.label[0] = move.label;
      chain.label[1] = chain.pending[kNewLevel];
    }
    if (adapt && rule[kMoves] > 0) {
      tune_move(rule, move, alpha, accepted, chain.pending[kJump], chain.tuning);
    } else if (adapt) {
      tune_paper_scale(rule, step, alpha, chain.tuning);
    }
    chain.status[kScale] = chain.tuning[0];
  }
  __syncwarp();
}

// Decides `step` from the target's values, proposes the step after it, and
// gives the target the candidates; or does some of these. With a map,
// map_layers comes before the last.
//
// `slot` is the place of `step` in its block, which orders the normals, their
// products and the visited states. The first `observed` chains then write their
// two log densities and their position to the columns of `rows` from
// `first_row` on.
extern "C" __global__ void step_chains(
    int work, long long step, int slot, int observed, int first_row, const double *mixture,
    double *mapped, double *labels, double *trials, int d, int parameters, int chains,
    int first_chain, long long seed, int tuning_rows, const double *rule, const double *table,
    const double *bounds, const double *mean, const double *normals, const double *products,
    const double *values, double *positions, double *whitened, double *candidates, double *faults,
    double *statuses, double *pendings, double *tunings, double *points, double *visited,
    double *rows) {
  const int c = warp_in_grid();
  if (c >= chains) {
    return;
  }
  const Chain chain = {d,
                       positions + c * d,
                       whitened + c * d,
                       candidates + c * d,
                       faults + c * d,
                       statuses + c * kStatusRows,
                       pendings + c * kPendingRows,
                       tunings + c * tuning_rows,
                       (mixture[0] > 0 ? mapped : positions) + c * d,
                       (mixture[0] > 0 ? trials : candidates) + c * d,
                       labels + 2 * c};
  if (work & kDecide) {
    const int at = (slot * chains + c) * d;
    const double uniform = unit(origin(seed, first_chain + c, step, kAcceptance));
    decide(chain, rule, step, work & kAdapt, values[c], uniform, normals + at);
    if (work & kAdapt) {
      copy_vector(d, chain.mapped, visited + at);
    }
    if (c < observed) {
      double *row = rows + (first_row + c) * (d + 2);
      copy_vector(2, chain.status, row);
      copy_vector(d, chain.position, row + 2);
    }
  }
  if (work & kPropose) {
    const int at = ((slot + 1) * chains + c) * d;
    const Stream random = {origin(seed, first_chain + c, step + 1, kOthers), table};
    propose(chain, rule, random, mixture, mean, normals + at, products + at);
  }
  if (work & kLocate) {
    if (mixture[0] > 0) {
      locate(chain, mixture);
    }
    const double log_jacobian =
        to_point(parameters, bounds, chain.candidate, points + c * parameters);
    if (lane() == 0) {
      chain.pending[kLogJacobian] = log_jacobian;
    }
  }
}
