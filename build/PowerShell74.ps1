Build-Module
Build-Project tests/PowerShell74
$program = Join-Path $Artifacts 'bin/EdgeSmoothing.PowerShell74/release/EdgeSmoothing.PowerShell74'
$Shell = $program, '-NoProfile', '-NonInteractive'
Complete-TestRun (Invoke-PesterSuite tests/Module $Only)
