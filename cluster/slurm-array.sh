#!/usr/bin/env bash
# Denoises a folder tree as a Slurm job array, one shard to a task:
#
#   sbatch --array=0-99 slurm-array.sh /shared/photos /shared/clean
#
# Each task prints one CSV line per file to its log, and exits non-zero if a file failed. A task that is killed or
# requeued carries on where it stopped. Set these before sbatch if the defaults do not fit:
#
#   PWSH                   the command that starts PowerShell
#   EDGESMOOTHING_MODULE   the module's name, or the path of its manifest
#   EDGESMOOTHING_PROCESS  the pipeline to apply
#   EDGESMOOTHING_SHARDS   the number of shards, when submitting only some of them again
#
#SBATCH --job-name=edgesmoothing
#SBATCH --cpus-per-task=4
#SBATCH --mem=4G
#SBATCH --requeue
#SBATCH --open-mode=append
#SBATCH --output=edgesmoothing-%A-%a.log
set -euo pipefail

# Values travel in the environment, so that no character in a path can be taken for code.
export EDGESMOOTHING_SOURCE=${1:?Give the source folder} EDGESMOOTHING_DESTINATION=${2:?Give the destination folder}
export EDGESMOOTHING_MODULE=${EDGESMOOTHING_MODULE:-EdgeSmoothing}
export EDGESMOOTHING_PROCESS=${EDGESMOOTHING_PROCESS:-'$_ | Remove-ImageNoise'}

# Any unbroken range of N task numbers leaves every remainder of N once, so --array=1-3 does shards 1, 2 and 0.
if [[ -z ${EDGESMOOTHING_SHARDS:-} ]]; then
    EDGESMOOTHING_SHARDS=${SLURM_ARRAY_TASK_COUNT:?Submit this with sbatch --array=0-N}
    if [[ -n ${SLURM_ARRAY_TASK_MAX:-} ]] && ((SLURM_ARRAY_TASK_MAX - ${SLURM_ARRAY_TASK_MIN:-0} + 1 != EDGESMOOTHING_SHARDS)); then
        echo 'The array has gaps, so some shards would never run. Give one range, or set EDGESMOOTHING_SHARDS.' >&2
        exit 2
    fi
fi
export EDGESMOOTHING_SHARDS EDGESMOOTHING_SHARD=$((SLURM_ARRAY_TASK_ID % EDGESMOOTHING_SHARDS))

# PWSH is unquoted on purpose: it may be a command with arguments.
exec ${PWSH:-pwsh} -NoProfile -NonInteractive -Command '
    $ErrorActionPreference = "Stop"
    Import-Module $env:EDGESMOOTHING_MODULE
    $batch = @{
        Path          = $env:EDGESMOOTHING_SOURCE
        Destination   = $env:EDGESMOOTHING_DESTINATION
        Process       = [scriptblock]::Create($env:EDGESMOOTHING_PROCESS)
        ShardIndex    = $env:EDGESMOOTHING_SHARD
        ShardCount    = $env:EDGESMOOTHING_SHARDS
        ThrottleLimit = $env:SLURM_CPUS_PER_TASK ?? 1
    }
    Invoke-ImageBatch @batch -Recurse -ErrorAction Continue -ErrorVariable failures | ConvertTo-Csv
    exit [int] ($failures.Count -gt 0)'
