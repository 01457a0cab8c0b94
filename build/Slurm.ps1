if (-not (Get-Command slurmctld -ErrorAction Ignore)) {
    throw 'This test needs root on Linux, and Slurm (Debian: apt-get install slurmctld slurmd slurm-client munge iproute2).'
}
Build-Module
bash (Join-Path $Root tests/Cluster/slurm.sh) $Manifest @($Shell | Where-Object { $_ -notlike '-*' })
