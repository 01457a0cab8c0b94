# Makes the pictures that docs/structure-texture.md shows.
param([Parameter(Mandatory)] [string] $Manifest, [Parameter(Mandatory)] [string] $Output)

Set-StrictMode -Version Latest
$ErrorActionPreference = 'Stop'
Import-Module $Manifest

$mosaic = New-TestImage -Pattern Mosaic -Width 160 -Height 160
$noisy = ($mosaic | Add-ImageNoise -NoiseSigma 8 -Seed 1).WithName('noisy')
$parts = $mosaic | Split-StructureTexture
& {
    $mosaic, $parts, $noisy
    ($parts | Join-StructureTexture -TextureGain 0.3).WithName('mosaic.softened')
    ($parts | Join-StructureTexture -TextureGain 2).WithName('mosaic.boosted')
    $scales = $mosaic.WithName('scales') | Split-StructureTexture -PatchRadius 2, 4, 6
    $scales.Structure, $scales.Layers
    $mosaic.WithName('rof') | Split-StructureTexture -Method TotalVariation
    $noisy | Split-StructureTexture -Method AdaptiveWindow
} | Export-Image "$Output/" -Force -PassThru | Format-Table Name, Length
