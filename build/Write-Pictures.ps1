# Makes every picture that the README and the manual show, from generated images alone.
param([Parameter(Mandatory)] [string] $Manifest, [Parameter(Mandatory)] [string] $Output)

Set-StrictMode -Version Latest
$ErrorActionPreference = 'Stop'
Import-Module $Manifest

function Get-BeforeAndAfter {
    $before = New-TestImage -Width 400 -Height 280 | Add-ImageNoise -NoiseSigma 25 -Seed 1
    $before.WithName('before'), ($before | Remove-ImageNoise).WithName('after')
}

# Every filter with its defaults, and then settings that are chosen for their look.
function Get-Gallery {
    $scene = New-TestImage -Width 200 -Height 150
    $noisy = $scene | Add-ImageNoise -NoiseSigma 25 -Seed 1
    $scene.WithName('clean'), $noisy.WithName('noisy')
    Get-Command -Module EdgeSmoothing |
        Where-Object { $_.ImplementingType.IsSubclassOf([EdgeSmoothing.Cmdlets.FilterCommand]) -and $_.Noun -ne 'ImageBanding' } |
        ForEach-Object { ($noisy | & $_).WithName($_.Name) }

    $speckled = $scene | Add-ImageNoise -Kind Impulse -Density 0.1 -Seed 1
    $speckled.WithName('speckled'), ($speckled | Invoke-MedianFilter).WithName('despeckled')
    ($scene | Invoke-TotalVariation -Weight 60).WithName('cartoon')
    ($scene | Invoke-PeronaMalik -Contrast 2 -Sigma 1 -Time 100).WithName('regions')
    ($scene | Invoke-BilateralFilter -Sigma 12 -RangeSigma 30).WithName('flat')
    ($scene | Invoke-MumfordShah -Alpha 1 -Beta 0.01 -IncludeMap).Maps.EdgeField.WithName('edges')
}

function Get-Decomposition {
    $mosaic = New-TestImage -Pattern Mosaic -Width 160 -Height 160
    $noisy = ($mosaic | Add-ImageNoise -NoiseSigma 8 -Seed 1).WithName('noisy')
    $parts = $mosaic | Split-StructureTexture
    $mosaic, $parts, $noisy
    ($parts | Join-StructureTexture -TextureGain 0.3).WithName('mosaic.softened')
    ($parts | Join-StructureTexture -TextureGain 2).WithName('mosaic.boosted')
    $scales = $mosaic.WithName('scales') | Split-StructureTexture -PatchRadius 2, 4, 6
    $scales.Structure, $scales.Layers
    $mosaic.WithName('rof') | Split-StructureTexture -Method TotalVariation
    $noisy | Split-StructureTexture -Method AdaptiveWindow
}

$files = @(
    & { Get-BeforeAndAfter; Get-Decomposition } | Export-Image "$Output/" -Force -PassThru
    Get-Gallery | Export-Image "$Output/gallery/" -Format Png -BitDepth 8 -Force -PassThru
)
"Wrote $($files.Count) pictures into $Output"
