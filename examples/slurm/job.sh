#!/bin/bash
#SBATCH --cpus-per-task=32
#SBATCH --time=12:00:00
#SBATCH --signal=B:USR1@300
#SBATCH --requeue
#SBATCH --open-mode=append
# Usage: sbatch job.sh FOLDER OPTIONS...   as in: sbatch job.sh run --command './model {in} {out}' --dim 8
# Five minutes before the time limit it saves the run and requeues itself, and it then resumes.
# On cancellation or preemption it saves the run too.
set -u
folder=$1
shift
workers=${SLURM_CPUS_PER_TASK:-1}
if [[ -e $folder/checkpoint.bin || -e $folder/checkpoint-previous.bin ]]; then
  vbam resume "$folder" --workers "$workers" &
else
  vbam sample "$@" --out "$folder" --workers "$workers" &
fi
run=$!
# Slurm kills the job's other processes as soon as this script exits, so it outlives the run.
requeue=false
trap 'requeue=true; kill -TERM "$run"' USR1
trap 'requeue=false; kill -TERM "$run"' TERM INT
# A trapped signal interrupts wait while the run is still saving.
while kill -0 "$run" 2>/dev/null; do
  wait "$run"
done
wait "$run"
status=$?
if $requeue; then
  exec scontrol requeue "$SLURM_JOB_ID"
fi
exit "$status"
