# Makes every picture that the README and the manual show, from generated images alone.
param([Parameter(Mandatory)] [string] $Manifest, [Parameter(Mandatory)] [string] $Output)

Set-StrictMode -Version Latest
$ErrorActionPreference = 'Stop'
Import-Module $Manifest

# The README's rows: a camera's noise, and impulses. Version 1.0.0 cleans the same files afterwards.
function Get-Change {
    $scene = New-TestImage -Width 280 -Height 190
    $rows = @{ camera = @{ Kind = 'Camera'; NoiseSigma = 20 }; impulses = @{ Kind = 'Impulse'; Density = 0.2 } }
    foreach ($name in $rows.Keys) {
        $options = $rows[$name]
        $file = $scene | Add-ImageNoise @options -Seed 1 | Export-Image "$Output/changes/$name.png" -Force -PassThru
        $file
        $file | Remove-ImageNoise | Export-Image "$Output/changes/$name.now.png" -Force -PassThru
    }
}

# Every filter with its defaults, and then settings that are chosen for their look.
function Get-Gallery {
    $scene = New-TestImage -Width 200 -Height 150
    $noisy = $scene | Add-ImageNoise -NoiseSigma 25 -Seed 1
    $scene.WithName('clean'), $noisy.WithName('noisy')
    Get-Command -Module EdgeSmoothing |
        Where-Object { $_.ImplementingType.IsSubclassOf([EdgeSmoothing.Cmdlets.FilterCommand]) -and $_.Noun -ne 'ImageBanding' } |
        ForEach-Object { ($noisy | & $_).WithName($_.Name) }

    ($scene | Add-ImageNoise -NoiseSigma 60 -Seed 2 -OutVariable dim).WithName('dim')
    ($dim | Invoke-GuidedFilter -Guide ($scene | Add-ImageNoise -NoiseSigma 2 -Seed 3)).WithName('guided')
    ($dim | Remove-ImageNoise).WithName('unguided')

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
    foreach ($method in 'RollingGuidance', 'Wls', 'L0') {
        ($mosaic | Split-StructureTexture -Method $method).Structure.WithName("$($method.ToLowerInvariant()).structure")
    }
}

$files = @(
    Get-Change
    Get-Decomposition | Export-Image "$Output/" -Force -PassThru
    Get-Gallery | Export-Image "$Output/gallery/" -Format Png -BitDepth 8 -Force -PassThru
)
"Wrote $($files.Count) pictures into $Output"
