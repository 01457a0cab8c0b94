# The main job, on a folder of images or on a generated noisy scene.
param([string] $Manifest, [string] $Output, [string] $Path)

Set-StrictMode -Version Latest
Import-Module $Manifest -ErrorAction Stop

$clean = Join-Path $Output 'clean'
$scene = $null
if (-not $Path) {
    $Path = Join-Path $Output 'noisy'
    $scene = New-TestImage -Width 1200 -Height 800
    $scene | Add-ImageNoise -NoiseSigma 20 -Seed 1 | Export-Image (Join-Path $Path 'scene.png') -Force
} elseif ((Test-Path -LiteralPath $clean) -and (Convert-Path -LiteralPath $clean) -eq $Path.TrimEnd('/', '\')) {
    throw "'$Path' is where the demo writes. Choose another folder, so that nothing in it is replaced."
}

$files = @(Get-ChildItem -LiteralPath $Path -File |
    Where-Object Name -Match '\.(png|jpe?g|tiff?|webp|bmp|gif|tga|p[bgpn]m|nii(\.gz)?)$')
if (-not $files) { throw "There are no images in '$Path'." }

"Get-ChildItem '$Path' | Invoke-NlMeans | Export-Image '$clean'"
$clock = [Diagnostics.Stopwatch]::StartNew()
$written = @($files | Invoke-NlMeans | Export-Image $clean -Force -PassThru)
$seconds = $clock.Elapsed.TotalSeconds

# Filtered again for the report, which then has each image's history, without holding a whole folder in memory.
$report = Join-Path $Output 'comparison.html'
$reference = if ($scene) { @{ Reference = $scene } } else { @{} }
$files | Select-Object -First 10 | Invoke-NlMeans -ErrorAction Ignore -WarningAction Ignore |
    Export-ImageComparison $report -Force @reference

$written | ForEach-Object {
    $original = Get-Item -LiteralPath (Join-Path $Path $_.Name) -ErrorAction Ignore
    if (-not $original) { return }
    $before, $after = $original, $_ | Import-Image
    $row = [ordered] @{ Name = $_.Name }
    $row['Noise before'], $row['Noise after'] = ($before, $after | Measure-ImageNoise).Sigma
    if ($scene) {
        $row['PSNR before'], $row['PSNR after'] = ($before, $after | Measure-ImageQuality -Reference $scene).Psnr
    }
    [pscustomobject] $row
} | Format-Table | Out-String -Width 160

'Noise is in levels of 255; lower is cleaner.' +
    $(if ($scene) { ' PSNR is in dB against the scene without noise; higher is closer.' })
'Cleaned {0} of {1} image(s) in {2:F1} s. The results are in {3}' -f $written.Count, $files.Count, $seconds, $clean
"To compare before and after, open $report"
exit [int] ($written.Count -lt $files.Count)
