#!/usr/bin/env bash
# Runs the remoting recipe of docs/batch.md as it is printed. Its three hosts are one SSH server of this script's own, on loopback
# in a private network namespace. Arguments: the repository, then the command that starts PowerShell.
set -euo pipefail

if [[ -z ${IN_NAMESPACE:-} ]]; then
    IN_NAMESPACE=1 exec unshare --net --mount bash "$0" "$@"
fi

root=$1
shift
work=$(mktemp -d)
trap 'kill $(jobs -p) 2>/dev/null || true; wait; rm -rf "$work"' EXIT
cd "$work"
ip link set lo up
mount -t tmpfs none /run
mkdir /run/sshd bin modules
ln -s "$root" modules/EdgeSmoothing

ssh-keygen -q -t ed25519 -N '' -f host.key
ssh-keygen -q -t ed25519 -N '' -f user.key
echo "node $(cat host.key.pub)" >known_hosts
cat >sshd.conf <<CONF
ListenAddress 127.0.0.1
HostKey $work/host.key
AuthorizedKeysFile $work/user.key.pub
StrictModes no
PidFile none
UsePAM no
SetEnv PSModulePath=$work/modules POWERSHELL_TELEMETRY_OPTOUT=1
Subsystem powershell $* -sshs -NoLogo -NoProfile
CONF
cat >ssh.conf <<CONF
HostName 127.0.0.1
HostKeyAlias node
UserKnownHostsFile $work/known_hosts
IdentityFile $work/user.key
BatchMode yes
CONF
printf '#!/bin/sh\nexec %s -F %s "$@"\n' "$(command -v ssh)" "$work/ssh.conf" >bin/ssh
chmod +x bin/ssh
/usr/sbin/sshd -D -f "$work/sshd.conf" -E sshd.log &
timeout 30 bash -c 'until ss -Hltn | grep -q :22; do sleep 0.1; done'

sed -n '/^### PowerShell remoting/,/^## /p' "$root/docs/batch.md" | sed -n '/^```powershell/,/^```$/{/^```/!p}' |
    sed "s#/shared#$work#g" >recipe.ps1
PATH=$work/bin:$PATH PSModulePath=$work/modules timeout 300 "$@" -NoProfile -NonInteractive -Command '
    $ErrorActionPreference = "Stop"
    1..12 | ForEach-Object { New-TestImage -Width 100 | Add-ImageNoise -Seed $_ | Export-Image "photos/$($_ % 2)/p$_.png" }
    $null = Invoke-ImageBatch photos -Destination single -Recurse { $_ | Remove-ImageNoise }
    ./recipe.ps1
    $log = Import-Csv log.csv
    if (@($log | Where-Object Status -EQ Done).Count -ne 12 -or @($log.PSComputerName | Sort-Object -Unique).Count -ne 3) {
        throw "The log does not show 12 files done by 3 hosts: $(Get-Content log.csv -Raw)"
    }' || { cat sshd.log; echo '0 passed, 1 failed'; exit 1; }
diff -r -x .edgesmoothing single clean
echo '2 passed, 0 failed'
