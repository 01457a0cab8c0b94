BeforeAll { . "$PSScriptRoot/Common.ps1"; Push-Location }
AfterAll { Pop-Location }

Describe 'Inputs' {
    BeforeEach { Enter-ScratchFolder }

    It 'takes images, files and paths mixed in one pipeline' {
        'a', 'b', 'c', 'd' | ForEach-Object { New-NoisyImage | Export-Image "$_.png" }
        $inputs = (New-NoisyImage), (Get-Item a.png), 'b*', [IO.FileInfo] "$PWD/c.png", [pscustomobject] @{ Path = 'd.png' },
            (Resolve-Path a.png)
        ($inputs | Invoke-NlMeans).Name | Should -Be scene, a.png, b.png, c.png, d.png, a.png
    }

    It 'takes an image, a file or a list by position' {
        New-NoisyImage | Export-Image a.png
        (Invoke-NlMeans (Import-Image a.png | Add-ImageNoise)).History.Count | Should -Be 2
        (Import-Image (Get-Item a.png)).Name | Should -Be a.png
        (Import-Image a.png, a.png).Count | Should -Be 2
    }

    It 'reads and writes the name <_>' -ForEach 'a[1].png', 'two words.png', "it's `$HOME.png", 'tick`.png', 'снимок 写真.png',
        '-dash.png', '[.png' {
        New-NoisyImage | Export-Image -Destination "in [x]/$_"
        (Import-Image "in [x]/$_").Name | Should -BeExactly $_
        (Import-Image 'in [x]/*').Name | Should -BeExactly $_
        (Get-ChildItem -LiteralPath 'in [x]' | Export-Image 'out [y]' -PassThru).Name | Should -BeExactly $_
    }

    It 'never opens a1.png for a[1].png' {
        New-NoisyImage | Export-Image a1.png
        'a[1].png', [IO.FileInfo] "$PWD/a[1].png" | Import-Image -ErrorVariable errors -ErrorAction SilentlyContinue |
            Should -BeNullOrEmpty
        Get-ErrorId $errors | Should -Be PathNotFound, PathNotFound
        (Import-Image 'a[0-9]*').Name | Should -Be a1.png
    }

    It 'says so when a wildcard matches nothing, and takes -LiteralPath literally' {
        New-NoisyImage | Export-Image a.png
        { Import-Image *.jpg -ErrorAction Stop } | Should -Throw '*no file matches*'
        { Import-Image -LiteralPath *.png -ErrorAction Stop } | Should -Throw -ErrorId 'PathNotFound,*'
    }

    It 'follows Set-Location and PSDrives, and refuses other providers' {
        $null = New-PSDrive Photos FileSystem $PWD
        New-NoisyImage | Export-Image Photos:/sub/a.png
        Set-Location Photos:/sub
        Import-Image a.png | Export-Image ../b.png
        (Import-Image Photos:/*.png).Name | Should -Be b.png
        Set-Location $TestDrive
        { Import-Image Env:/PATH -ErrorAction Stop } | Should -Throw -ErrorId 'NotAFile,*'
    }

    It 'understands ~' {
        $provider = Get-PSProvider FileSystem
        $original, $provider.Home = $provider.Home, $PWD.Path
        try {
            New-NoisyImage | Export-Image '~/a.png'
            (Import-Image '~/*.png').SourcePath | Should -Be (Join-Path $PWD a.png)
        } finally {
            $provider.Home = $original
        }
    }

    It 'passes over folders from Get-ChildItem, and explains a folder given by name' {
        New-NoisyImage | Export-Image sub.png/a.png
        (Get-ChildItem -Recurse | Import-Image -ErrorAction Stop).Name | Should -Be a.png
        { Import-Image sub.png -ErrorAction Stop } | Should -Throw '*it is a folder*'
    }

    It 'explains an image that lost its pixels in a job' {
        $serializer = [Management.Automation.PSSerializer]
        $ghost = $serializer::Deserialize($serializer::Serialize((New-NoisyImage)))
        { $ghost | Invoke-NlMeans -ErrorAction Stop } | Should -Throw '*no pixels*'
    }

    It 'gives one error for each bad file, goes on, and leaves nothing locked' {
        $bytes = [IO.File]::ReadAllBytes((New-NoisyImage | Export-Image z.png -PassThru))
        [IO.File]::WriteAllBytes("$PWD/cut.png", $bytes[0..500])
        $null = New-Item empty.png
        Set-Content text.png 'Not a picture.'
        (Get-ChildItem | Invoke-NlMeans -ErrorVariable errors -ErrorAction SilentlyContinue).Name | Should -Be z.png
        Get-ErrorId $errors | Should -Be DamagedImage, DamagedImage, UnsupportedFormat
        $errors.TargetObject | Split-Path -Leaf | Should -Be cut.png, empty.png, text.png
        "$errors" | Should -BeLike '*cut.png*truncated*empty.png*is empty*text.png*not an image*'
        Get-ChildItem | ForEach-Object { $_.Open('Open', 'ReadWrite', 'None').Dispose() }
    }

    It 'applies -MaxMegapixels and -Volume' {
        [EdgeSmoothing.Image]::FromArray([float[]]::new(200), 10, 10, 1, 2) | Export-Image pages.tif
        (Import-Image pages.tif).IsVolume, (Import-Image pages.tif -Volume).IsVolume | Should -Be $false, $true
        { Import-Image pages.tif -MaxMegapixels 0.00015 -ErrorAction Stop } | Should -Throw -ErrorId 'ImageTooLarge,*'
    }
}
