# Adds to the snapshot and never takes away, so that a break cannot be recorded by accident.
param([Parameter(Mandatory)] [string] $Manifest, [Parameter(Mandatory)] [string] $Tests)

$ErrorActionPreference = 'Stop'
Import-Module $Manifest
. "$Tests/Surface.ps1"

$facts = [Collections.Generic.SortedSet[string]]::new([IO.File]::ReadAllLines("$Tests/Surface.txt"), [StringComparer]::Ordinal)
Get-Surface | Where-Object { $facts.Add($_) } | ForEach-Object { "Added: $_" }
[IO.File]::WriteAllText("$Tests/Surface.txt", ($facts -join "`n") + "`n")
