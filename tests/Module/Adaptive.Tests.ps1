BeforeAll {
    $clean = New-TestImage -Pattern Discs -Width 96 -Height 96
    $noisy = $clean | Add-ImageNoise -NoiseSigma 15
}

Describe 'The adaptive filters' {
    It '<Command> removes noise with no parameters, and makes maps only when asked' -ForEach @(
        @{ Command = 'Invoke-AdaptiveWindowSmoothing'; Maps = 'Discontinuities', 'LocalNoise', 'Variance', 'WindowSize' }
        @{ Command = 'Invoke-IciLpa'; Maps = 'Quadrant1', 'Quadrant2', 'Quadrant3', 'Quadrant4' }
        @{ Command = 'Invoke-IciDct'; Maps = 'Quadrant1', 'Quadrant2', 'Quadrant3', 'Quadrant4' }
        @{ Command = 'Invoke-TwoClassSmoothing'; Maps = 'TwoClasses', 'WindowSize' }
        @{ Command = 'Invoke-AdaptiveGaussian'; Maps = @('Scale') }
    ) {
        $result = $noisy | & $Command
        ($result | Measure-ImageQuality -Reference $clean).Psnr | Should -BeGreaterThan 31
        $result.Maps.Count | Should -Be 0
        ($noisy | & $Command -IncludeMap).Maps.Keys | Sort-Object | Should -Be $Maps
        ($noisy | & $Command -IncludeMap -Strength 0).Maps.Keys | Sort-Object | Should -Be $Maps
    }

    It '<Command> uses the parameters it is given' -ForEach @(
        @{
            Command = 'Invoke-AdaptiveWindowSmoothing'
            Given = @{ MaxRadius = 3; Lambda = 4; Threshold = 9; Tolerance = 0; Kernel = 'Cauchy'; NoiseModel = 'Local' }
        }
        @{
            Command = 'Invoke-IciLpa'
            Given = @{ Order = 2; Threshold = 2; WindowSize = 3, 7; Window = 'Symmetric'; Kernel = 'Gaussian' }
        }
        @{ Command = 'Invoke-IciLpa'; Given = @{ Estimator = 'Median'; WindowSize = 3 } }
        @{ Command = 'Invoke-IciDct'; Given = @{ Selector = 'Dct'; Threshold = 2; WindowSize = 4, 8 } }
        @{
            Command = 'Invoke-TwoClassSmoothing'
            Given = @{ Radius = 4; Classifier = 'Isodata'; Significance = 0.1; MinAgreement = 2 }
        }
        @{ Command = 'Invoke-AdaptiveGaussian'; Given = @{ MinSigma = 1; MaxSigma = 3; Penalty = 3000 } }
    ) {
        $used = ($noisy | & $Command @Given).History[-1].Parameters
        foreach ($name in $Given.Keys) { "$($used[$name])" | Should -Be "$($Given[$name])" }
    }

    It 'shows what it chose in the history' {
        ($noisy | Invoke-AdaptiveWindowSmoothing).History[-1].Parameters['Iterations'] | Should -BeIn (2..14)
        ($noisy | Invoke-IciLpa).History[-1].Parameters['Threshold'] | Should -BeIn 0.9, 1, 1.25, 1.5, 2, 2.5, 3, 4
        ($noisy | Invoke-TwoClassSmoothing -MinAgreement 2).History[-1].Parameters['Radius'] | Should -Be 3
    }

    It '<Command> refuses <Message> before any work' -ForEach @(
        @{ Command = 'Invoke-AdaptiveWindowSmoothing'; Given = @{ MaxRadius = 0 }; Message = 'MaxRadius' }
        @{ Command = 'Invoke-IciLpa'; Given = @{ Order = 3 }; Message = 'Order' }
        @{ Command = 'Invoke-IciLpa'; Given = @{ Estimator = 'Median'; Order = 1 }; Message = 'Median' }
        @{ Command = 'Invoke-IciLpa'; Given = @{ Window = 'Symmetric'; WindowSize = 3, 4 }; Message = 'odd' }
        @{ Command = 'Invoke-IciLpa'; Given = @{ WindowSize = 3; Threshold = 2 }; Message = 'one -WindowSize' }
        @{ Command = 'Invoke-IciDct'; Given = @{ WindowSize = 8; Selector = 'Lpa' }; Message = 'one -WindowSize' }
        @{ Command = 'Invoke-IciDct'; Given = @{ WindowSize = 8, 66 }; Message = '65' }
        @{ Command = 'Invoke-TwoClassSmoothing'; Given = @{ Radius = 2, 4; MinAgreement = 2 }; Message = 'several -Radius' }
        @{ Command = 'Invoke-AdaptiveGaussian'; Given = @{ MinSigma = 3; MaxSigma = 2 }; Message = 'MinSigma' }
        @{ Command = 'Invoke-AdaptiveGaussian'; Given = @{ Penalty = 3; NoiseSigma = 2 }; Message = 'with -Penalty' }
    ) {
        { & $Command missing.png @Given } | Should -Throw "*$Message*"
    }
}
