BeforeAll {
    . "$PSScriptRoot/Common.ps1"
    Push-Location

    $mosaic = New-TestImage -Pattern Mosaic -Width 48 -Height 40

    # The largest distance between a file's samples and a layer's, either scaled, or offset and clipped.
    function Measure-Mismatch([string] $Path, $Layer, [double] $Factor = 1, [double] $Offset = 0) {
        $stored = (Import-Image $Path).ToArray()
        $i = 0
        $gaps = foreach ($sample in $Layer.ToArray()) {
            $expected = $Offset ? [Math]::Clamp($sample + $Offset, 0.0, 2 * $Offset - 1) : $sample * $Factor
            [Math]::Abs($expected - $stored[$i++])
        }
        ($gaps | Measure-Object -Maximum).Maximum
    }
}
AfterAll { Pop-Location }

Describe 'Invoke-RegionCovarianceSmoothing' {
    It 'records the default bandwidth of <Model>' -ForEach @(
        @{ Model = 'SigmaPoints'; Bandwidth = 0.14 }, @{ Model = 'Mahalanobis'; Bandwidth = 0.2 },
            @{ Model = 'KullbackLeibler'; Bandwidth = 0.4 }
    ) {
        "$(($mosaic | Invoke-RegionCovarianceSmoothing -Model $Model -PatchRadius 2 -SearchRadius 3).History)" |
            Should -Be "Invoke-RegionCovarianceSmoothing (Model $Model, PatchRadius 2, SearchRadius 3, Bandwidth $Bandwidth)"
    }

    It 'gives the structure of the default split' {
        "$(($mosaic | Invoke-RegionCovarianceSmoothing).ToArray())" |
            Should -Be "$(($mosaic | Split-StructureTexture).Structure.ToArray())"
    }
}

Describe 'Split-StructureTexture' {
    BeforeEach { Enter-ScratchFolder }

    It 'exports the parts of <Source> as <Expected>, without a warning' -ForEach @(
        @{ Source = 'photo.png'; Options = @{}; Expected = 'photo.structure.png', 'photo.texture.png' }
        @{ Source = 'a.b.jpg'; Options = @{}; Expected = 'a.b.structure.png', 'a.b.texture.png' }
        @{ Source = 'a.nii.gz'; Options = @{ Method = 'TotalVariation' }; Expected = 'a.structure.nii.gz', 'a.texture.nii.gz' }
        @{ Source = 'a.tif'; Options = @{ Method = 'AdaptiveWindow' };
            Expected = 'a.structure.tif', 'a.texture.tif', 'a.noise.tif' }
        @{ Source = 'a.png'; Options = @{ PatchRadius = 1, 3 };
            Expected = 'a.structure.png', 'a.texture.png', 'a.layer1.png', 'a.layer2.png' }
    ) {
        $mosaic | Export-Image $Source
        $files = Split-StructureTexture $Source @Options -WarningAction Stop | Export-Image parts -PassThru -WarningAction Stop
        $files.Name | Should -Be $Expected
        ($files | Import-Image).SampleType | Select-Object -Unique | Should -Be UInt8
    }

    It 'offsets a layer to mid-grey at <Bits> bits' -ForEach @{ Bits = 8; Grey = 128 }, @{ Bits = 16; Grey = 32768 } {
        $mosaic | Export-Image a.png -BitDepth $Bits
        $parts = Split-StructureTexture a.png
        $parts | Export-Image parts -WarningAction Stop
        Measure-Mismatch parts/a.texture.png $parts.Texture -Offset $Grey | Should -BeLessOrEqual 0.5
    }

    It 'keeps the sign in a float TIFF, on the scale of the structure' {
        $parts = $mosaic | Split-StructureTexture
        $parts | Export-Image parts -Format Tiff -BitDepth 32
        Measure-Mismatch parts/mosaic.texture.tif $parts.Texture -Factor (1 / 255) | Should -BeLessThan 1e-7
        Measure-Mismatch parts/mosaic.structure.tif $parts.Structure -Factor (1 / 255) | Should -BeLessThan 1e-7
    }

    It 'stores the layer of a float image bit for bit' {
        $mosaic | Export-Image a.tif -BitDepth 32
        $parts = Split-StructureTexture a.tif
        $parts | Export-Image parts -WarningAction Stop
        Measure-Mismatch parts/a.texture.tif $parts.Texture | Should -Be 0
    }

    It 'lets a part go through a filter and keep its name and offset' {
        $parts = $mosaic | Split-StructureTexture
        ($parts.Structure | Invoke-NlMeans).Name | Should -Be mosaic.structure
        $filtered = $parts.Texture | Invoke-NlMeans -NoiseSigma 5
        $filtered | Export-Image parts
        Measure-Mismatch parts/mosaic.texture.png $filtered -Offset 128 | Should -BeLessOrEqual 0.5
    }

    It 'refuses <Message>' -ForEach @(
        @{ Options = @{ Weight = 5 }; Message = '-Weight belongs to -Method TotalVariation' }
        @{ Options = @{ Tolerance = 0.1 }; Message = '-Tolerance belongs to -Method AdaptiveWindow or TotalVariation' }
        @{ Options = @{ Method = 'TotalVariation'; NoiseSigma = 5 }; Message = '-NoiseSigma belongs to -Method AdaptiveWindow' }
        @{ Options = @{ Method = 'AdaptiveWindow'; PatchRadius = 4 };
            Message = '-PatchRadius belongs to -Method RegionCovariance' }
        @{ Options = @{ Method = 'AdaptiveWindow'; Tolerance = 2 }; Message = 'a share from 0 to 1' }
        @{ Options = @{ Method = 'TotalVariation'; Tolerance = 0 }; Message = '0.000001 to 100' }
        @{ Options = @{ PatchRadius = 4, 2 }; Message = 'finest scale to the coarsest' }
    ) {
        { Split-StructureTexture missing.png @Options } | Should -Throw "*$Message*" -ErrorId 'InvalidParameter,*'
    }

    It 'warns once that region covariance takes a volume slice by slice' {
        $null = New-TestImage -Width 20 -Height 20 -Depth 3 |
            Split-StructureTexture -PatchRadius 1, 2 -WarningVariable warnings 3>$null
        $warnings | Should -HaveCount 1
    }

    It 'shows a decomposition as a table' {
        $mosaic | Split-StructureTexture -Method AdaptiveWindow | Out-String -Width 120 |
            Should -Match 'mosaic\s+AdaptiveWindow\s+1 Structure, Texture, Noise'
    }
}

Describe 'Join-StructureTexture' {
    BeforeEach { Enter-ScratchFolder }

    It 'gives back the file that was split' {
        $mosaic | Export-Image a.png
        Split-StructureTexture a.png -PatchRadius 1, 2 | Join-StructureTexture | Export-Image joined
        Get-Hash joined/a.png | Should -Be (Get-Hash a.png)
    }

    It 'scales the texture by <_>' -ForEach 0.25, 2 {
        $parts = $mosaic | Split-StructureTexture
        $whole, $scaled = ($mosaic, ($parts | Join-StructureTexture -TextureGain $_) |
            Measure-ImageQuality -Reference $parts.Structure).Rmse
        [Math]::Abs($scaled / $whole - $_) | Should -BeLessThan 0.001
    }

    It 'reports an item that does not fit, and goes on' {
        $one, $two = ($mosaic | Split-StructureTexture), ($mosaic | Split-StructureTexture -PatchRadius 1, 2)
        $copy = [Management.Automation.PSSerializer]::Deserialize([Management.Automation.PSSerializer]::Serialize($two))
        $one, $mosaic, $copy, $two |
            Join-StructureTexture -TextureGain 0, 2 -ErrorVariable errors -ErrorAction SilentlyContinue | Should -HaveCount 1
        Get-ErrorId $errors | Should -Be ImageMismatch, InvalidInput, InvalidInput
        "$($errors[2])" | Should -Match 'has no pixels'
        { $one | Join-StructureTexture -NoiseGain 0 -ErrorAction Stop } | Should -Throw '*no noise part*'
    }
}
