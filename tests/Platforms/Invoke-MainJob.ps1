# Cleans a folder of photos, and compares the results with those of another platform. Each verdict is a line.
param([string] $Manifest, [string] $Folder, [string] $Name, [string] $Like)

$ErrorActionPreference = 'Stop'
$ProgressPreference = 'SilentlyContinue'
Import-Module $Manifest
Set-Location -LiteralPath $Folder
if ("$([Runtime.InteropServices.RuntimeInformation]::ProcessArchitecture)" -ne $Name) { throw "This shell is not $Name." }

$scene = New-TestImage -Width 160 -Height 120
if (-not $Like) { 'png', 'jpg', 'tif', 'webp' | ForEach-Object { $scene | Add-ImageNoise -Seed 1 | Export-Image "photos/$_.$_" } }
Get-ChildItem photos | Invoke-NlMeans | Export-Image "$Name/quick" -Format Png
$null = Invoke-ImageBatch photos -Destination "$Name/full" { $_ | Remove-ImageNoise }

foreach ($file in $Like ? (Get-ChildItem "$Name/*/*" -File) : @()) {
    $twin = Join-Path $Like $file.Directory.Name $file.Name
    $agreement, $score, $expected = ($file, $twin), ($file, $scene), ($twin, $scene) |
        ForEach-Object { (Measure-ImageQuality $_[0] -Reference $_[1]).Psnr }
    $verdict = $agreement -gt 40 -and $score -gt 28 -and [Math]::Abs($score - $expected) -lt 0.1 ? 'Passed' : 'Failed'
    '{0}: {1} scores {2:F2} dB, and agrees with {3} to {4:F1} dB' -f $verdict, $file.Name, $score, $twin, $agreement
}
