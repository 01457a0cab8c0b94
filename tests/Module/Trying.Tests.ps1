BeforeAll { . "$PSScriptRoot/Common.ps1"; Push-Location }
AfterAll { Pop-Location }

Describe '<_> -Guide' -ForEach 'Invoke-GuidedFilter', 'Invoke-BilateralFilter', 'Invoke-WlsSmoothing' {
    BeforeEach {
        Enter-ScratchFolder
        $command, $clean = $_, (New-TestImage -Width 64 -Height 48)
        New-NoisyImage | Export-Image dim/a.png
        $clean | Export-Image flash/a.png
    }

    It 'takes an image, a file or a folder of namesakes' {
        $expected = & $command dim/a.png -Guide (Import-Image flash/a.png)
        foreach ($guide in 'flash/a.png', (Get-Item flash/a.png), 'flash') {
            (& $command dim/a.png -Guide $guide | Measure-ImageQuality -Reference $expected).Rmse | Should -Be 0
        }
        $expected.History[-1].Parameters.Guide | Should -Be a.png
        (& $command dim/a.png | Measure-ImageQuality -Reference $expected).Rmse | Should -BeGreaterThan 1
    }

    It 'names both sizes of a misfit, and goes on' {
        $results = (New-TestImage -Width 20 -Height 10), 'dim/a.png' |
            & $command -Guide flash/a.png -ErrorVariable problems -ErrorAction SilentlyContinue
        $results.Name | Should -Be a.png
        $problems.FullyQualifiedErrorId | Should -BeLike 'ImageMismatch,*'
        "$problems" | Should -BeLike "*20 x 10, but the guide 'a.png' is 64 x 48*"
    }

    It 'stops before any work if it is missing' {
        { & $command dim/a.png -Guide gone.png -ErrorAction Ignore } | Should -Throw "*-Guide*'gone.png'*"
    }

    It 'is found from the current folder in a batch' {
        $options = @{ Guide = 'flash' }
        foreach ($text in '-Guide flash', '@options') {
            $block = [scriptblock]::Create("`$_ | $command $text")
            (Invoke-ImageBatch dim $block -Destination "out$text").Status | Should -Be Done
        }
    }
}

Describe 'Split-StructureTexture -Method <Method>' -ForEach @(
    @{ Method = 'RollingGuidance'; Filter = 'Invoke-RollingGuidanceFilter'; Options = @{ Sigma = 2; Iterations = 2 } }
    @{ Method = 'Wls'; Filter = 'Invoke-WlsSmoothing'; Options = @{ Lambda = 900; RangeSigma = 5 } }
    @{ Method = 'L0'; Filter = 'Invoke-L0Smoothing'; Options = @{ Lambda = 0.01 } }
) {
    It 'has its filter''s result as the structure, and adds up again' {
        $image = New-NoisyImage
        $parts = $image | Split-StructureTexture -Method $Method @Options
        ($image | & $Filter @Options | Measure-ImageQuality -Reference $parts.Structure).Rmse | Should -Be 0
        ($parts | Join-StructureTexture | Measure-ImageQuality -Reference $image).Rmse | Should -BeLessThan 0.001
    }

    It 'boosts detail with less than half the halo of an unsharp mask' {
        $samples = foreach ($y in 0..39) { foreach ($x in 0..79) { ($x -lt 40 ? 60 : 190) + 3 * (($x + $y) % 2) } }
        $image = [EdgeSmoothing.Image]::FromArray($samples, 80, 40, 1, 1, 'UInt8')
        $boosted = $image | Split-StructureTexture -Method $Method | Join-StructureTexture -TextureGain 3
        $far, $near = 60, 41 |
            ForEach-Object { $boosted.GetSample($_, 20), $boosted.GetSample($_, 21) | Measure-Object -AllStats }
        $unsharpHalo = 2 * ($image.GetSample(41, 21) - ($image | Invoke-GaussianFilter -Sigma 3).GetSample(41, 21))
        $far.Maximum - $far.Minimum | Should -BeGreaterThan 8
        [Math]::Abs($near.Average - $far.Average) | Should -BeLessThan ($unsharpHalo / 2)
    }
}

Describe 'Split-StructureTexture' {
    It 'keeps each method''s range of -Lambda, and the abbreviations of 1.0' {
        { New-NoisyImage | Split-StructureTexture -Method AdaptiveWindow -Lambda 101 } | Should -Throw '*0.1 to 100*'
        { New-NoisyImage | Split-StructureTexture -Method L0 -Lambda 11 } | Should -Throw '*0 to 10*'
        (Split-StructureTexture -I (New-NoisyImage) -Method R).Method | Should -Be RegionCovariance
    }
}

Describe 'Import-Image -Region' {
    BeforeEach { Enter-ScratchFolder; New-NoisyImage | Export-Image a.png }

    It 'cuts every page, and can be cut again' {
        New-TestImage -Width 30 -Height 20 -Depth 3 | Export-Image stack.tif
        $whole, $crop = (Import-Image stack.tif), (Import-Image stack.tif -Region 5, 4, 25, 10)
        $crop.Width, $crop.Height, $crop.Depth, $crop.IsVolume | Should -Be 25, 10, 3, $true
        ($crop | Import-Image -Region 2, 1, 9, 9).GetSample(8, 3, 0, 2) | Should -Be $whole.GetSample(15, 8, 0, 2)
    }

    It 'refuses a region that is not inside the picture' {
        { Import-Image a.png -Region 60, 0, 5, 5 -ErrorAction Stop } | Should -Throw '*a.png*beyond its 64 x 48*'
        { Import-Image a.png -Region 1, 1, 2147483647, 5 -ErrorAction Stop } | Should -Throw '*beyond*'
        { Import-Image a.png -Region 0, 0, 0, 5 } | Should -Throw '*sizes from 1*'
    }

    It 'never replaces its source: <_>' -ForEach @(
        { $crop | Export-Image -InPlace }
        { $crop | Export-Image . -Force }
        { $crop.WithName('b.png') | Export-Image a.png -Force }
        { $crop | Split-StructureTexture -Method L0 | Join-StructureTexture | Export-Image a.png -Force }
        { Invoke-ImageBatch . { $_ | Import-Image -Region 0, 0, 9, 9 } -InPlace }
    ) {
        $before, $ErrorActionPreference = (Get-Hash a.png), 'Stop'
        $crop = Import-Image a.png -Region 8, 8, 32, 32 | Invoke-NlMeans
        $_ | Should -Throw '*crop of this file*'
        Get-Hash a.png | Should -Be $before
    }

    It 'is written beside its source, and compared with the same part of it' {
        $crop = Import-Image a.png -Region 8, 8, 32, 20 | Invoke-NlMeans
        ($crop | Export-Image -InPlace -Suffix '-part' -PassThru | Import-Image).Width | Should -Be 32
        $crop | Export-ImageComparison c.html -Reference a.png -PassThru -WarningAction Stop | Get-Content -Raw |
            Should -BeLike '*alt="Source" width="32" height="20"*'
    }
}

Describe 'The help' {
    It 'finds the denoisers by what they do' {
        $found = (Get-Help denoise).Name
        'Remove-ImageNoise', 'Invoke-NlMeans' | Should -BeIn $found
    }
}
