Build-Project tests/PowerShell74
$program = Join-Path $Artifacts 'bin/EdgeSmoothing.PowerShell74/release/EdgeSmoothing.PowerShell74'
$Shell = $program, '-NoProfile', '-NonInteractive'

# The help is written by that shell too, as it is for a user who builds with it.
Remove-Item -LiteralPath (Join-Path $Root en-US) -Recurse -ErrorAction Ignore
Build-Module
Complete-TestRun (Invoke-PesterSuite tests/Module $Only)
