BeforeAll { . "$PSScriptRoot/Common.ps1"; Push-Location }
AfterAll { Pop-Location }

Describe 'Every filter' -ForEach @(
    Get-Command -Module EdgeSmoothing | Where-Object { $_.ImplementingType.IsSubclassOf([EdgeSmoothing.Cmdlets.FilterCommand]) } |
        ForEach-Object { @{ Name = $_.Name } }
) {
    It '<Name> works with no parameters, records its step and says what it chose' {
        $output = New-NoisyImage | & $Name -ThrottleLimit 1 -Verbose 4>&1
        $image = $output | Where-Object { $_ -is [EdgeSmoothing.Image] }
        $image.History.Name | Should -Be 'Add-ImageNoise', $Name
        "$($output[-2])" | Should -BeLike "scene: $Name (*"
    }
}

Describe 'Invoke-NlMeans' {
    It 'records what it was given and what it measured' {
        (New-NoisyImage | Invoke-NlMeans -NoiseSigma 9 -PatchRadius 1 -SearchRadius 3).History[-1].ToString() |
            Should -Be 'Invoke-NlMeans (NoiseSigma 9, Strength 1, PatchRadius 1, SearchRadius 3)'
        (New-NoisyImage -Width 300 -Height 300 | Invoke-NlMeans).History[-1].Parameters.NoiseSigma - 15 | ForEach-Object {
            [Math]::Abs($_) | Should -BeLessThan 1
        }
    }

    It 'refuses <Name> <Value> before any work and names the limit' -ForEach @(
        @{ Name = 'PatchRadius'; Value = 11; Limit = '10' }
        @{ Name = 'Strength'; Value = -0.4; Limit = '0' }
        @{ Name = 'NoiseSigma'; Value = [double]::NaN; Limit = '0' }
    ) {
        $parameters = @{ $Name = $Value }
        { Invoke-NlMeans missing.png @parameters } | Should -Throw "*$Name*range of $Limit*"
    }

    It 'emits each image before it reads the next' {
        $order = [Collections.Generic.List[string]]::new()
        1, 2 | ForEach-Object { $order.Add("in$_"); New-NoisyImage } | Invoke-NlMeans | ForEach-Object { $order.Add('out') }
        $order | Should -Be in1, out, in2, out
    }

    It 'shows progress on long work and stops when asked' {
        $shell = New-Runspace 'New-TestImage -Pattern Discs -Width 300 -Depth 300 |
            Invoke-NlMeans -NoiseSigma 9 -SearchRadius 30 -ThrottleLimit 1'
        $running = $shell.BeginInvoke()
        while (-not $running.IsCompleted -and -not ($shell.Streams.Progress.ReadAll() | Where-Object Activity -Match NlMeans)) {
            Start-Sleep -Milliseconds 50
        }
        $shell.Stop()
        $shell.InvocationStateInfo.State | Should -Be Stopped
        $shell.Streams.Error | Should -BeNullOrEmpty
    }
}

Describe 'Generating and measuring' {
    BeforeEach { Enter-ScratchFolder }

    It 'draws <_> at any size, as a volume too' -ForEach 'Scene', 'Discs', 'Mosaic' {
        $image = New-TestImage $_ -Width 33 -Height 20 -Depth 4
        $image.Width, $image.Height, $image.Depth, $image.IsVolume | Should -Be 33, 20, 4, $true
    }

    It 'records the seed it drew, which repeats the noise' {
        $first = New-TestImage -Width 16 | Add-ImageNoise
        (New-TestImage -Width 16 | Add-ImageNoise -Seed $first.History[0].Parameters.Seed).ToArray() | Should -Be $first.ToArray()
    }

    It 'refuses a parameter of another kind of noise' {
        { New-NoisyImage | Add-ImageNoise -Density 0.1 } | Should -Throw '*-Kind Impulse*'
    }

    It 'measures noise in levels, per channel and in native units' {
        $noise = New-NoisyImage -Width 300 -Height 300 | Export-Image deep.png -BitDepth 16 -PassThru | Measure-ImageNoise
        @($noise.Sigma) + $noise.ChannelSigma + ($noise.NativeSigma / 257) | ForEach-Object { [Math]::Round($_ / 3) } |
            Should -Be 5, 5, 5, 5, 5
    }

    It 'reads white noise on a flat picture by the method <_>' -ForEach 'White', 'Differences', 'PseudoResiduals' {
        [Math]::Round((New-TestImage Discs | Add-ImageNoise -NoiseSigma 10 -Seed 1 | Measure-ImageNoise -Method $_).Sigma) |
            Should -Be 10
    }

    It 'takes a reference as an image, a file or a folder of namesakes' {
        New-NoisyImage | Export-Image truth/a.png
        New-NoisyImage -Seed 2 | Export-Image a.png
        $psnr = (Import-Image truth/a.png), 'truth/a.png', (Get-Item truth/a.png), 'truth' |
            ForEach-Object { (Measure-ImageQuality a.png -Reference $_).Psnr }
        $psnr | ForEach-Object { [Math]::Round($_) } | Should -Be 22, 22, 22, 22
    }

    It 'reports an image of another size and goes on' {
        $results = (New-TestImage -Width 8), (New-TestImage -Width 9) |
            Measure-ImageQuality -Reference (New-TestImage -Width 9) -ErrorVariable errors -ErrorAction SilentlyContinue
        Get-ErrorId $errors | Should -Be ImageMismatch
        $results.Rmse | Should -Be 0
    }
}
