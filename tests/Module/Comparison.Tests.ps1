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

    It 'names what differs between results of one source, and nothing else' {
        $results = 0.5, 1, 2 | ForEach-Object { Invoke-NlMeans a.png -Strength $_ }
        $html = $results | Export-ImageComparison report.html -PassThru | Get-Content -Raw
        [regex]::Matches($html, '</a></td><td>([^<]*)').ForEach({ $_.Groups[1].Value }) |
            Should -Be 'Invoke-NlMeans (Strength 0.5)', 'Invoke-NlMeans (Strength 1)', 'Invoke-NlMeans (Strength 2)'
        $sheet = $results | Export-ImageComparison sheet.png -PassThru | Import-Image
        $captions = 0..2 | ForEach-Object { $sheet | Import-Image -Region 0, (8 + 96 * $_), $sheet.Width, 12 }
        $captions | ForEach-Object { "$($_.GetPlane())" } | Sort-Object -Unique | Should -HaveCount 3
    }

    It 'reports a batch from its log: paths, steps, warnings and failures' {
        'jan', 'feb' | ForEach-Object { New-NoisyImage | Export-Image "in/$_/scan.png" }
        Set-Content in/feb/broken.png 'no picture'
        Invoke-ImageBatch in { Write-Warning 'Look closely.'; $_ | Invoke-NlMeans } -Recurse -Destination out 2>$null 3>$null |
            Export-Csv log.csv
        $html = (Import-Csv log.csv | Export-ImageComparison report.html -PassThru | Get-Content -Raw) -replace '\\', '/'
        $html | Should -BeLike '*<td>feb/broken.png</td><td>it is not an image*'
        'jan', 'feb' | ForEach-Object { $html | Should -BeLike "*>$_/scan.png</a></td><td>Invoke-NlMeans</td>*Look closely.*" }
    }

    It 'compares a file that was cleaned in place with its backup' {
        New-NoisyImage | Export-Image in/a.png
        $html = Invoke-ImageBatch in { $_ | Invoke-NlMeans } -InPlace -Backup old | Export-ImageComparison report.html -PassThru |
            Get-Content -Raw
        (Get-EmbeddedImage $html before | Measure-ImageQuality -Reference a.png).Rmse | Should -Be 0
    }

    It 'writes a report even if every file failed' {
        Set-Content a.png 'no picture'
        $log = Invoke-ImageBatch . { $_ } -Destination out 2>$null
        'r.html', 'r.png' | ForEach-Object { ($log | Export-ImageComparison $_ -PassThru).Length | Should -BeGreaterThan 100 }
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
