$kodak = Resolve-Folder (Join-Path (Resolve-Folder $DataPath '-DataPath') kodak) "-DataPath's kodak"
$free = $Path ? $Path : '/usr/lib/python3/dist-packages/skimage/data'
if (-not (Test-Path -LiteralPath (Join-Path $free grass.png))) {
    throw "'$free' does not hold scikit-image's pictures. Install Debian's python3-skimage, or name their folder with -Path."
}

Build-Project build/fitting
Invoke-Dotnet (Get-ProjectAssembly Fitting) $kodak (Convert-Path -LiteralPath $free) `
    (Join-Path $Root src/Core/Noise/Estimation/NoiseWeights.bin)
