#!/usr/bin/env bash
# Runs cluster/slurm-array.sh on a one-node Slurm of its own, in a private network namespace on loopback. Four shards,
# one of them killed and requeued, must give the same bytes as one run.
# Arguments: the module's manifest, then the command that starts PowerShell.
set -euo pipefail

if [[ -z ${IN_NAMESPACE:-} ]]; then
    IN_NAMESPACE=1 exec unshare --net bash "$0" "$@"
fi

script=$(realpath "$(dirname "$0")/../../cluster/slurm-array.sh")
export EDGESMOOTHING_MODULE=$1 PWSH="${*:2}"
work=$(mktemp -d)
chmod 755 "$work"
cd "$work"

finish() {
    local status=$?
    [[ $status == 0 ]] || tail -n 15 ./*.log
    timeout 5 scancel --signal=KILL --full --name=edgesmoothing 2>/dev/null || true
    kill $(jobs -p) 2>/dev/null || true
    wait
    rm -rf "$work"
    exit $status
}
trap finish EXIT

await() {
    local deadline=$((SECONDS + 240))
    until eval "$2" >/dev/null 2>&1; do
        ((SECONDS < deadline)) || { echo "Gave up waiting for $1."; exit 1; }
        sleep 0.1
    done
}

# Name resolution wants an address besides loopback. Both ends of this link stay inside the namespace.
ip link set lo up
ip link add v0 type veth peer name v1
ip address add 192.0.2.1/24 dev v0
ip link set v0 up

mkdir state spool
head -c 128 /dev/urandom >munge.key
chmod 600 munge.key
export SLURM_CONF=$work/slurm.conf
cat >"$SLURM_CONF" <<CONF
ClusterName=test
SlurmctldHost=$(hostname -s)(127.0.0.1)
SlurmUser=root
AuthInfo=socket=$work/munge.socket,cred_expire=5
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
SchedulerParameters=sched_interval=1,batch_sched_delay=0
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
NodeName=node NodeHostname=$(hostname -s) NodeAddr=127.0.0.1 CPUs=16 RealMemory=32000
PartitionName=all Nodes=node Default=YES State=UP
CONF

munged --foreground --force --key-file="$work/munge.key" --socket="$work/munge.socket" \
    --pid-file="$work/munged.pid" --seed-file="$work/munged.seed" >munged.log 2>&1 &
await munge '[[ -S munge.socket ]]'
slurmctld -D >slurmctld.log 2>&1 &
slurmd -D -N node >slurmd.log 2>&1 &

$PWSH -Command '
    $ErrorActionPreference = "Stop"
    Import-Module $env:EDGESMOOTHING_MODULE
    1..40 | ForEach-Object { New-TestImage -Width 200 | Add-ImageNoise -Seed $_ | Export-Image "my photos/$($_ % 3)/p$_.png" }
    $null = Invoke-ImageBatch "my photos" -Destination single -Recurse { $_ | Invoke-NlMeans }
    $null = Invoke-ImageBatch "my photos/0" -Destination single-default { $_ | Remove-ImageNoise }'
await 'the node' '[[ $(sinfo --noheader --format=%t) == idle ]]'

sbatch --parsable --array=0-0 "$script" "$work/my photos/0" "$work/default" >/dev/null

# The pause keeps the victim running long enough to be killed part-way.
export EDGESMOOTHING_PROCESS='if ($env:SLURM_ARRAY_TASK_ID -eq 2 -and -not $env:SLURM_RESTART_COUNT) { Start-Sleep 2 }; $_ | Invoke-NlMeans'
job=$(sbatch --parsable --array=1-4 "$script" "$work/my photos" "$work/sharded")
victim=edgesmoothing-$job-2.log

await 'shard 2 to finish a file' "grep -q Done $victim"
scancel --signal=KILL --full "${job}_2"
await 'shard 2 to die' "! squeue --noheader --jobs=${job}_2 --states=RUNNING,COMPLETING | grep ."
# The node refuses a job for as long as it remembers having killed it, which is a little over cred_expire.
sleep 8
scontrol requeue "${job}_2"
await 'shard 2 to be queued' "scontrol update JobId=${job}_2 StartTime=now"
await 'all shards' '[[ $(squeue --noheader | wc -l) == 0 ]]'

passed=0
check() {
    eval "$2" || { echo "Failed: $1"; echo "$passed passed, 1 failed"; exit 1; }
    passed=$((passed + 1))
}
check 'every task ends with exit code 0' "[[ \$(scontrol show job $job | grep -c 'JobState=COMPLETED') == 4 ]]"
check 'shard 2 ran twice' "scontrol show job ${job}_2 | grep -q Restarts=1"
check 'its second run skips what was done, and does the rest' "grep -q Skipped $victim && sed -n '/Skipped/,\$p' $victim | grep -q Done"
check 'there are 40 outputs' '[[ $(find sharded -type f -not -path "*/.edgesmoothing/*" | wc -l) == 40 ]]'
check 'the shards give the same bytes as one run, and leave only records' 'diff -r -x .edgesmoothing single sharded'
check 'with no pipeline given it removes noise' 'diff -r -x .edgesmoothing single-default default'
check 'an array with gaps is refused' \
    '! SLURM_ARRAY_TASK_ID=2 SLURM_ARRAY_TASK_MIN=0 SLURM_ARRAY_TASK_MAX=4 SLURM_ARRAY_TASK_COUNT=3 bash "$script" single gaps 2>/dev/null'
echo "$passed passed, 0 failed"
