BeforeAll { . "$PSScriptRoot/Common.ps1" }

Describe 'The classic filters' {
    It '<Name> passes on every parameter: <Expected>' -ForEach @(
        @{ Name = 'Invoke-GaussianFilter'; Given = @{ Sigma = 2.5 }; Expected = 'Sigma 2.5' }
        @{ Name = 'Invoke-MedianFilter'; Given = @{ Radius = 40 }; Expected = 'Radius 40' }
        @{
            Name = 'Invoke-BilateralFilter'; Given = @{ Sigma = 1; RangeSigma = 40; Radius = 2; Stages = 3 }
            Expected = 'Sigma 1, RangeSigma 40, Radius 2, Stages 3, Method Exact'
        }
        @{ Name = 'Invoke-LinearDiffusion'; Given = @{ Time = 1; TimeStep = 0.22 }; Expected = 'Time 1, TimeStep 0.2' }
        @{
            Name = 'Invoke-PeronaMalik'
            Given = @{ Contrast = 8; Time = 2; TimeStep = 0.1; Sigma = 0; Diffusivity = 'Exponential' }
            Expected = 'Diffusivity Exponential, Sigma 0, Contrast 8, Time 2, TimeStep 0.1'
        }
        @{
            Name = 'Invoke-EdgeEnhancingDiffusion'; Given = @{ Contrast = 5; Time = 2; TimeStep = 0.5; Sigma = 1.5 }
            Expected = 'Sigma 1.5, Contrast 5, Time 2, TimeStep 0.5'
        }
        @{ Name = 'Invoke-TotalVariation'; Given = @{ Weight = 12; Tolerance = 1 }; Expected = 'Weight 12, Tolerance 1, *' }
        @{ Name = 'Invoke-TotalVariation'; Given = @{ Time = 30 }; Expected = 'Time 30, Tolerance 0.3, Iterations *' }
        @{
            Name = 'Invoke-MumfordShah'
            Given = @{ Alpha = 1; Beta = 0.1; Rho = 0.02; Rounds = 3; Context = 'Texture', 'Direction', 'Texture' }
            Expected = 'Alpha 1, Beta 0.1, Rho 0.02, Rounds 3, Context Direction+Texture'
        }
    ) {
        (New-NoisyImage | & $Name @Given).History[-1].ToString() | Should -BeLike "$Name ($Expected)"
    }

    It '<Name> refuses bad parameters before any work: <Message>' -ForEach @(
        @{ Name = 'Invoke-PeronaMalik'; Given = @{ TimeStep = 0.3 }; Message = 'TimeStep*range of 0.25' }
        @{ Name = 'Invoke-LinearDiffusion'; Given = @{ TimeStep = 0.26 }; Message = 'TimeStep*range of 0.25' }
        @{ Name = 'Invoke-EdgeEnhancingDiffusion'; Given = @{ TimeStep = 0.6 }; Message = 'TimeStep*range of 0.5' }
        @{ Name = 'Invoke-MedianFilter'; Given = @{ Radius = 257 }; Message = 'Radius*range of 256' }
        @{ Name = 'Invoke-TotalVariation'; Given = @{ Weight = 5; Time = 5 }; Message = 'not both' }
        @{ Name = 'Invoke-TotalVariation'; Given = @{ Time = 5; Strength = 2 }; Message = 'no effect with -Time' }
        @{ Name = 'Invoke-GaussianFilter'; Given = @{ Sigma = 1; NoiseSigma = 5 }; Message = 'no effect with -Sigma' }
        @{ Name = 'Invoke-MumfordShah'; Given = @{ Alpha = 1; Beta = 1; Strength = 2 }; Message = 'with -Alpha and -Beta' }
        @{ Name = 'Invoke-MumfordShah'; Given = @{ Context = 'Colour' }; Message = 'Direction, Continuity, Texture, Scale' }
        @{ Name = 'Invoke-BilateralFilter'; Given = @{ Sigma = 30; Stages = 3 }; Message = 'at most 100' }
    ) {
        { & $Name missing.png @Given } | Should -Throw "*$Message*"
    }

    It 'refuses a step that is unstable only in a volume, and goes on to the next image' {
        $results = (New-TestImage Discs -Width 16 -Depth 4), (New-NoisyImage) |
            Invoke-PeronaMalik -TimeStep 0.2 -NoiseSigma 10 -ErrorVariable problems -ErrorAction SilentlyContinue
        $results.Depth | Should -Be 1
        "$problems" | Should -BeLike '*-TimeStep 0.2 is too large for a volume, where the limit is 0.166667 for stability.'
    }

    It 'takes what was left out from the noise' {
        $weak, $strong = 5, 20 |
            ForEach-Object { (New-NoisyImage | Invoke-PeronaMalik -Contrast 7 -NoiseSigma $_).History[-1].Parameters }
        $weak.Contrast, $strong.Contrast | Should -Be 7, 7
        $strong.Time | Should -BeGreaterThan $weak.Time
    }

    It 'says when the bilateral filter is approximate, and is exact with a radius' {
        $image = New-TestImage Discs -Width 64 -Height 64
        "$($image | Invoke-BilateralFilter -Sigma 8 -RangeSigma 20 -Verbose 4>&1)" |
            Should -BeLike '*approximated on a bilateral grid*'
        "$($image | Invoke-BilateralFilter -Sigma 8 -RangeSigma 20 -Radius 24 -Verbose 4>&1)" |
            Should -Not -BeLike '*approximated*'
    }

    It 'gives the edge field as a map when asked' {
        (New-NoisyImage | Invoke-MumfordShah).Maps.Count | Should -Be 0
        (New-NoisyImage | Invoke-MumfordShah -IncludeMap).Maps.Keys | Should -Be EdgeField
        (New-NoisyImage | Invoke-MumfordShah -Context Scale -Rounds 2 -IncludeMap).Maps.Keys | Should -Be EdgeField, Feedback
    }

    It '<_> stops when asked, however long the work' -ForEach @(
        'Invoke-PeronaMalik -Contrast 5 -Time 100000'
        'Invoke-MumfordShah -Rounds 10000'
        'Invoke-BilateralFilter -Sigma 100 -RangeSigma 30 -Radius 300'
    ) {
        $shell = New-Runspace "New-TestImage | Add-ImageNoise | ForEach-Object { Write-Information go; `$_ } | $_"
        $null = $shell.BeginInvoke()
        while ($shell.Streams.Information.Count -eq 0 -and $shell.InvocationStateInfo.State -eq 'Running') {
            Start-Sleep -Milliseconds 20
        }
        Start-Sleep -Milliseconds 100
        $shell.Stop()
        $shell.InvocationStateInfo.State | Should -Be Stopped
        $shell.Dispose()
    }
}
