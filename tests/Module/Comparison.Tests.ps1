BeforeAll { . "$PSScriptRoot/Common.ps1"; Push-Location }
AfterAll { Pop-Location }

Describe 'Export-ImageComparison' {
    BeforeAll {
        function Get-EmbeddedImage([string] $Html, [string] $Role) {
            [regex]::Matches($Html, "<img class=`"$Role`"[^>]*base64,([^`"]+)") | ForEach-Object {
                [IO.File]::WriteAllBytes("$PWD/embedded", [Convert]::FromBase64String($_.Groups[1].Value))
                Import-Image embedded
            }
        }
    }
    BeforeEach { Enter-ScratchFolder; New-NoisyImage | Export-Image a.png }

    It 'embeds the exact source and result, the parameters and the quality' {
        $clean = New-TestImage -Width 64 -Height 48
        $result = Invoke-NlMeans a.png -PatchRadius 3
        $html = $result | Export-ImageComparison report.html -Reference $clean -PassThru | Get-Content -Raw
        (Get-EmbeddedImage $html before | Measure-ImageQuality -Reference a.png).Rmse | Should -Be 0
        (Get-EmbeddedImage $html after | Measure-ImageQuality -Reference $result).Rmse | Should -BeLessThan 0.35
        $psnr = ($result | Measure-ImageQuality -Reference $clean).Psnr.ToString('F2', [cultureinfo]::InvariantCulture)
        $html | Should -BeLike "*PSNR $psnr dB, SSIM 0.*PatchRadius 3*"
    }

    It 'shows the reference as before when there is no source file' {
        $html = New-NoisyImage -Seed 5 | Export-ImageComparison report.html -Reference a.png -PassThru | Get-Content -Raw
        (Get-EmbeddedImage $html before | Measure-ImageQuality -Reference a.png).Rmse | Should -Be 0
    }

    It 'reduces a large image and adds a full-size crop' {
        New-NoisyImage -Width 2100 -Height 600 | Export-Image wide.png
        $html = Add-ImageNoise wide.png | Export-ImageComparison report.html -PassThru | Get-Content -Raw
        $whole, $crop = Get-EmbeddedImage $html before
        $whole.Width, $crop.Width | Should -Be 700, 512
        $null = $html -match 'crop at (\d+), (\d+)'
        $crop.GetSample(7, 9) | Should -Be (Import-Image wide.png).GetSample(7 + $Matches[1], 9 + $Matches[2])
    }

    It 'stops picturing a very large batch, and says so' {
        $image = New-TestImage -Width 4
        $html = 1..302 | ForEach-Object { $image } |
            Export-ImageComparison report.html -PassThru -WarningVariable warning -WarningAction SilentlyContinue |
            Get-Content -Raw
        [regex]::Matches($html, '<section').Count, [regex]::Matches($html, '<img').Count | Should -Be 302, 300
        "$warning" | Should -BeLike '*first 300 of 302*'
    }

    It 'compares the results of a batch with their sources' {
        $html = Invoke-ImageBatch . -Destination clean { $_ | Invoke-NlMeans } | Export-ImageComparison report.html -PassThru |
            Get-Content -Raw
        (Get-EmbeddedImage $html before | Measure-ImageQuality -Reference a.png).Rmse | Should -Be 0
        (Get-EmbeddedImage $html after | Measure-ImageQuality -Reference clean/a.png).Rmse | Should -Be 0
    }

    It 'draws a sheet with the source on the left' {
        $sheet = Invoke-NlMeans a.png | Export-ImageComparison sheet.png -PassThru | Import-Image
        $sheet.Width | Should -BeGreaterThan (3 * 64)
        $sheet.GetSample(8 + 5, 40 + 6, 2) | Should -Be (Import-Image a.png).GetSample(5, 6, 2)
    }

    It 'replaces a file only with -Force, and writes nothing under -WhatIf' {
        { New-NoisyImage | Export-ImageComparison a.png } | Should -Throw -ErrorId 'DestinationExists,*'
        { New-NoisyImage | Export-ImageComparison a.txt } | Should -Throw '*.html or .png*'
        New-NoisyImage | Export-ImageComparison report.html -WhatIf
        (Get-ChildItem -Force).Name | Should -Be a.png
    }
}
