BeforeAll { . "$PSScriptRoot/Common.ps1"; Push-Location }
AfterAll { Pop-Location }

Describe 'Export-Image' {
    BeforeEach { Enter-ScratchFolder }

    It 'keeps names and formats in a folder, and emits nothing unless asked' {
        'a.PNG', 'b.jpeg', 'c.tif', 'd.webp', 'e.bmp', 'f.tga', 'g.ppm', 'h.nii.gz' |
            ForEach-Object { New-NoisyImage | Export-Image "in/$_" }
        Get-ChildItem in | Export-Image out/deep -Suffix '-x' | Should -BeNullOrEmpty
        $images = Import-Image out/deep/*
        $images.Name | Should -BeExactly a-x.PNG, b-x.jpeg, c-x.tif, d-x.webp, e-x.bmp, f-x.tga, g-x.ppm, h-x.nii.gz
        $images.Format | Should -Be Png, Jpeg, Tiff, WebP, Bmp, Tga, Pnm, Nifti
    }

    It 'changes the extension with the format, and reads by content' {
        New-NoisyImage | Export-Image a.png
        Export-Image out -Path a.png -Format Jpeg -Quality 50
        Move-Item out/a.jpg lie.png
        (Import-Image lie.png).Format | Should -Be Jpeg
    }

    It 'picks PNG for a generated picture and TIFF for a volume' {
        ((New-TestImage -Width 8), (New-TestImage Discs -Width 8 -Depth 2) | Export-Image out -PassThru).Name |
            Should -Be scene.png, discs.tif
    }

    It 'tags a file destination with the parts of a decomposition' {
        (New-NoisyImage | Split-StructureTexture | Export-Image one.png -PassThru).Name |
            Should -Be one.structure.png, one.texture.png
    }

    It 'treats an existing folder, or a name ending in a slash, as a folder' {
        New-NoisyImage | Export-Image x.png/
        New-NoisyImage | Export-Image x.png -Suffix 2
        (Get-ChildItem x.png).Name | Sort-Object | Should -Be scene.png, scene2.png
    }

    It 'replaces a file, its own source too, only with -Force' {
        New-NoisyImage | Export-Image a.png
        $before = Get-Hash a.png
        { Invoke-NlMeans a.png | Export-Image . -ErrorAction Stop } | Should -Throw -ErrorId 'DestinationExists,*'
        Get-Hash a.png | Should -Be $before
        Invoke-NlMeans a.png | Export-Image . -Force
        Get-Hash a.png | Should -Not -Be $before
        (Get-ChildItem -Force).Name | Should -Be a.png
    }

    It 'never lets two inputs share an output, even with -Force' {
        New-NoisyImage | Export-Image one/a.png
        New-NoisyImage -Seed 2 | Export-Image two/a.png
        Import-Image one/a.png, two/a.png | Export-Image out -Force -ErrorVariable errors -ErrorAction SilentlyContinue
        Get-ErrorId $errors | Should -Be DestinationCollision
        Get-Hash out/a.png | Should -Be (Get-Hash one/a.png)
    }

    It 'does not let a converted image replace another original beside it, even with -Force' {
        New-NoisyImage | Export-Image a.bmp
        New-NoisyImage -Seed 2 | Export-Image a.png
        $original = Get-Hash a.png
        Import-Image a.bmp, a.png | Export-Image . -Format Png -Force -ErrorVariable errors -ErrorAction SilentlyContinue
        Get-ErrorId $errors | Should -Be DestinationCollision
        Get-Hash a.png | Should -Be $original
    }

    It 'counts the files of a long pipeline' {
        $shell = New-Runspace '1..4 | ForEach-Object { Start-Sleep 0.4; (New-TestImage -Width 8).WithName("$_.png") } |
            Invoke-MedianFilter | Export-Image out'
        $null = $shell.Invoke()
        $records = $shell.Streams.Progress | Where-Object StatusDescription -Match 'files done'
        $records.ActivityId | Sort-Object -Unique | Should -HaveCount 1
        $records[-1].RecordType, $records[-1].StatusDescription | Should -Be Completed, '4 files done'
    }

    It 'is hinted at once at a prompt, where a result would only be shown, and never in a script' {
        New-NoisyImage | Export-Image a.png
        $typed = "Import-Module '$Manifest'", '$kept = Invoke-MedianFilter a.png', '(Invoke-MedianFilter a.png).Width',
            'Invoke-MedianFilter a.png | Export-Image b.png', '"so" + " far"', 'Get-Item a.png | Invoke-MedianFilter',
            'Invoke-MedianFilter a.png'
        $program, $options = $Self + '-NoProfile'
        [regex]::Matches("$($typed | & $program $options)", 'so far|Nothing was saved').Value |
            Should -Be 'so far', 'Nothing was saved'
        "$(Invoke-NewShell { Import-Module $Manifest; Invoke-MedianFilter a.png })" | Should -Not -Match saved
    }

    It 'writes nothing under -WhatIf, not even the folder' {
        New-NoisyImage | Export-Image out -WhatIf
        Get-ChildItem -Force | Should -BeNullOrEmpty
    }

    It 'warns of a loss unless it was asked for' {
        $deep = New-NoisyImage | Export-Image deep.png -BitDepth 16 -PassThru
        $deep | Export-Image a.jpg -WarningVariable unasked -WarningAction SilentlyContinue
        $deep | Export-Image b.jpg -BitDepth 8 -WarningVariable asked
        $unasked.Count, $asked.Count | Should -Be 1, 0
    }

    It 'refuses <Message> before any work' -ForEach @(
        @{ Message = 'contradicts'; Arguments = @{ Destination = 'a.png'; Format = 'Jpeg' } }
        @{ Message = 'no 16-bit form'; Arguments = @{ Destination = 'a.jpg'; BitDepth = 16 } }
        @{ Message = '-Quality applies'; Arguments = @{ Destination = 'a.png'; Quality = 80 } }
        @{ Message = 'cannot be written'; Arguments = @{ Destination = 'a.heic' } }
        @{ Message = 'part of a file name'; Arguments = @{ Destination = 'out'; Suffix = '/../x' } }
    ) {
        { New-NoisyImage | Export-Image @Arguments } | Should -Throw "*$Message*"
        Get-ChildItem | Should -BeNullOrEmpty
    }

    It 'reports a place that cannot be written and goes on' {
        Set-Content blocker 'a file where a folder is needed'
        (New-NoisyImage), (New-TestImage Discs) | Export-Image blocker/out -ErrorVariable errors -ErrorAction SilentlyContinue
        Get-ErrorId $errors | Should -Be WriteFailed, WriteFailed
    }

    It 'leaves the old file whole when the process is killed while writing' {
        New-NoisyImage | Export-Image a.tif
        $before = Get-Hash a.tif
        $process = Start-NewShell {
            Import-Module $Manifest
            New-TestImage Discs -Width 1000 -Depth 30 | Add-ImageNoise | Export-Image a.tif -BitDepth 32 -Force
        }
        while (-not $process.HasExited -and -not (Get-ChildItem -Force | Where-Object Length -GT 1MB)) {
            Start-Sleep -Milliseconds 10
        }
        $process.Kill()
        $process.WaitForExit()
        Get-Hash a.tif | Should -Be $before
        (Get-ChildItem -Force).Extension | Sort-Object | Should -Be .edgesmoothing-tmp, .tif
    }
}
