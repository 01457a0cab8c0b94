BeforeAll { . "$PSScriptRoot/Common.ps1"; Push-Location }
AfterAll { Pop-Location }

Describe 'Remove-ImageNoise' {
    BeforeEach { Enter-ScratchFolder }

    It 'cleans a folder of files with effort <_>' -ForEach Fast, Balanced, Best {
        New-NoisyImage | Export-Image a.png
        Get-ChildItem *.png | Remove-ImageNoise -Effort $_ | Export-Image clean
        $clean = New-TestImage -Width 64 -Height 48
        $gain = (Measure-ImageQuality clean/a.png -Reference $clean).Psnr - (Measure-ImageQuality a.png -Reference $clean).Psnr
        $gain | Should -BeGreaterThan 4
    }

    It 'records what it was given' {
        (New-NoisyImage | Remove-ImageNoise -NoiseSigma 9 -Strength 2 -KeepHotPixels).History[-1].ToString() |
            Should -Be 'Remove-ImageNoise (NoiseSigma 9, Strength 2, Effort Balanced)'
    }

    It 'gives what it removed only when asked' {
        (New-NoisyImage | Remove-ImageNoise).Maps.Count | Should -Be 0
        $map = (New-NoisyImage | Remove-ImageNoise -IncludeMap).Maps.Removed
        ($map | Export-Image removed.tif -PassThru).Name | Should -Be removed.tif
    }

    It 'refuses an unknown effort before any work and names the choices' {
        { Remove-ImageNoise missing.png -Effort Huge } | Should -Throw '*Fast, Balanced, Best*'
    }
}

Describe 'Measure-ImageNoise' {
    It 'reports photon noise by its gain and by brightness' {
        $noise = New-TestImage | Add-ImageNoise -Kind Poisson -NoiseSigma 16 | Measure-ImageNoise
        [Math]::Abs($noise.PhotonGain - 2) | Should -BeLessThan 0.2
        $noise.BrightnessSigma[-1].Sigma | Should -BeGreaterThan (1.5 * $noise.BrightnessSigma[0].Sigma)
    }

    It 'counts hot pixels' {
        $noise = New-TestImage Discs | Add-ImageNoise -NoiseSigma 3 | Add-ImageNoise -Kind Impulse -Density 0.001 |
            Measure-ImageNoise
        $noise.HotPixels | Should -BeGreaterThan 45
        $noise.HotPixels | Should -BeLessThan 90
    }
}
