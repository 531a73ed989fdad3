// The module that the cuda backend loads.
#include "algebra.cuh"
#include "chains.cuh"
#include "stencil.cuh"
#include "targets.cuh"
