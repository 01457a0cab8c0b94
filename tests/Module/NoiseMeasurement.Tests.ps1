BeforeDiscovery { $denoisers = Get-Command -Module EdgeSmoothing -ParameterName Strength | Where-Object Verb -NE Split }
BeforeAll {
    . "$PSScriptRoot/Common.ps1"
    Push-Location

    function Get-Checksum($Image) { $Image.ToArray() -join ' ' }
}
AfterAll { Pop-Location }

Describe '<_> -Noise' -ForEach $denoisers {
    It 'gives what it gives with no parameters, and refuses a second level' {
        $image = New-TestImage -Width 48 -Height 32 | Add-ImageNoise -Kind Camera -NoiseSigma 12 -Seed 1
        $noise = $image | Measure-ImageNoise
        $command = $_
        Get-Checksum ($image | & $command -Noise $noise) | Should -BeExactly (Get-Checksum ($image | & $command))
        { $image | & $command -Noise $noise -NoiseSigma 3 } | Should -Throw -ErrorId 'InvalidParameter,*'
    }
}

Describe 'A measurement' {
    BeforeEach {
        Enter-ScratchFolder
        New-NoisyImage | Export-Image noisy.png
        New-TestImage Discs -Width 64 | Export-Image clean.png
    }

    It 'stands for its image in the pipeline, also after the image has left memory' {
        $measurements = Get-ChildItem *.png | Measure-ImageNoise | Sort-Object Sigma
        [GC]::Collect()
        $results = @($measurements | Where-Object NoiseSigma -GT 5 | Remove-ImageNoise)
        $results.Name | Should -Be noisy.png
        Get-Checksum $results[0] | Should -BeExactly (Get-Checksum (Remove-ImageNoise noisy.png))
    }

    It 'stands for an image that was never a file, and for a stack that was made a volume' {
        $generated = New-NoisyImage | Measure-ImageNoise
        New-TestImage -Width 32 -Depth 4 | Add-ImageNoise -Seed 1 | Export-Image stack.tif
        $volume = Import-Image stack.tif -Volume | Measure-ImageNoise
        [GC]::Collect()
        ($generated | Invoke-NlMeans).History.Name | Should -Contain Add-ImageNoise
        ($volume | Invoke-NlMeans).IsVolume | Should -BeTrue
    }

    It 'names a file that has changed or gone since' {
        $before = Invoke-NewShell {
            Import-Module $Manifest
            $measurements = Measure-ImageNoise noisy.png, clean.png
            New-TestImage | Export-Image noisy.png -Force
            Remove-Item clean.png
            [GC]::Collect()
            $measurements | Invoke-NlMeans 2>&1 | ForEach-Object { "$_" }
        }
        $before[0] | Should -BeLike "*noisy.png': the file has changed since its noise was measured."
        $before[1] | Should -BeLike "*clean.png': the file does not exist."
    }

    It 'is refused with the reason after a round trip that keeps only its figures' {
        Measure-ImageNoise noisy.png | Export-Clixml noise.xml
        { Invoke-NlMeans noisy.png -Noise (Import-Clixml noise.xml) } | Should -Throw '*CLIXML*'
        { Import-Clixml noise.xml | Invoke-NlMeans -ErrorAction Stop } | Should -Throw -ErrorId 'InvalidInput,*'
        { Invoke-NlMeans noisy.png -Noise (Measure-ImageNoise *.png) } | Should -Throw '*one measurement, not 2*'
    }

    It 'serves a whole batch, side by side' {
        $null = New-Item -ItemType Directory in
        2, 3 | ForEach-Object { New-NoisyImage -Seed $_ | Export-Image "in/$_.png" }
        $noise = Measure-ImageNoise noisy.png
        $output = Invoke-ImageBatch in { $_ | Invoke-NlMeans -Noise $noise } -Destination out -Verbose 4>&1
        "$output" | Should -Match 'side by side'
        ($output | Where-Object { $_ -is [EdgeSmoothing.BatchResult] }).NoiseSigma |
            ForEach-Object { [Math]::Abs($_ - 15) | Should -BeLessThan 2 }
    }

    It 'has a map only when asked, and the least and the greatest level' {
        (Measure-ImageNoise noisy.png).Maps.Count | Should -Be 0
        $noise = New-TestImage | Add-ImageNoise -Kind Speckle -Seed 1 | Measure-ImageNoise -IncludeMap
        $noise.MaxSigma | Should -BeGreaterThan (1.5 * $noise.MinSigma)
        ($noise.Maps.Noise | Export-Image map.tif -PassThru | Import-Image).Width | Should -Be (New-TestImage).Width
    }
}

Describe '-Noise with a number' {
    It 'is still short for -NoiseSigma' {
        (New-NoisyImage | Invoke-NlMeans -Noise 9).History[-1].ToString() |
            Should -Be (New-NoisyImage | Invoke-NlMeans -NoiseSigma 9).History[-1].ToString()
        { Invoke-NlMeans a.png -Noise 1001 } | Should -Throw '*0 to 1000*'
    }
}

Describe '<_>' -ForEach 'Remove-ImageNoise', 'Invoke-NlMeans' {
    It 'records the distribution that it found or was given, and maps the noise' {
        $counts = New-TestImage | Add-ImageNoise -Kind Poisson -Seed 1
        $result = $counts | & $_ -IncludeMap
        $result.History[-1].Parameters.Distribution | Should -Be Poisson
        $result.Maps.Noise.Channels | Should -Be 1
        ($counts | & $_ -Distribution Gaussian).History[-1].Parameters.Distribution | Should -Be Gaussian
    }

    It 'says under -Verbose why it left a picture unchanged' {
        "$(New-TestImage Discs | & $_ -Verbose 4>&1)" | Should -Match 'unchanged, because no noise was found'
    }
}
