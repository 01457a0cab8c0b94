BeforeAll {
    . "$PSScriptRoot/Common.ps1"
    Push-Location

    # A NIfTI file of four volumes with a time step of 2.5: a stack of twelve slices, given another header.
    function New-Series([string] $Path) {
        New-TestImage Discs -Width 24 -Depth 12 | Add-ImageNoise -Seed 1 | Export-Image $Path
        $bytes = [IO.File]::ReadAllBytes("$PWD/$Path")
        $bytes[40], $bytes[46], $bytes[48] = 4, 3, 4
        [BitConverter]::GetBytes([float] 2.5).CopyTo($bytes, 92)
        [IO.File]::WriteAllBytes("$PWD/$Path", $bytes)
    }
    function Get-Samples([string] $Path) { (Import-Image $Path 3>$null).ToArray() -join ' ' }
}
AfterAll { Pop-Location }

Describe 'A series' {
    BeforeEach {
        Enter-ScratchFolder
        $WarningPreference = 'SilentlyContinue'
        New-Series in/bold.nii
        Invoke-MedianFilter in/bold.nii | Export-Image numbered
    }

    It 'goes into a folder as numbered files' {
        Get-Tree numbered | Should -Be bold-001.nii, bold-002.nii, bold-003.nii, bold-004.nii
    }

    It 'comes back as one file <How>' -ForEach @(
        @{ How = 'when asked'; Path = 'out/bold.nii'; Act = { Invoke-MedianFilter in/* | Export-Image out -KeepTogether } }
        @{ How = 'under a name'; Path = 'a.nii.gz'; Act = { Invoke-MedianFilter in/* | Export-Image a.nii.gz } }
        @{ How = 'in place'; Path = 'in/bold.nii'; Act = { Invoke-MedianFilter in/* | Export-Image -InPlace } }
        @{ How = 'out of order'; Path = 'a.nii'; Act = { (Invoke-MedianFilter in/*)[2, 0, 3, 1] | Export-Image a.nii } }
        @{ How = 'as TIFF'; Path = 'a.tif'; Act = { Invoke-MedianFilter in/* | Export-Image a.tif } }
        @{
            How = 'from a batch'; Path = 'out/bold.nii'
            Act = { Invoke-ImageBatch in -Destination out -KeepTogether { $_ | Invoke-MedianFilter } }
        }
        @{
            How = 'from a batch in place, once'; Path = 'in/bold.nii'
            Act = { 1, 2 | ForEach-Object { Invoke-ImageBatch in -InPlace { $_ | Invoke-MedianFilter } } }
        }
    ) {
        $null = & $Act
        Get-Samples $Path | Should -Be (Get-Samples numbered/*)
        (Import-Image $Path)[0].TimeStep | Should -Be 2.5
    }

    It 'is not written, and nothing is left, when <Fault>' -ForEach @(
        @{ Fault = 'a volume is missing'; Act = { (Invoke-MedianFilter in/*)[0, 1, 3] | Export-Image a.nii } }
        @{ Fault = 'one is to replace all'; Act = { (Invoke-MedianFilter in/*)[0] | Export-Image in/bold.nii -Force } }
        @{ Fault = 'only one comes'; Act = { (Invoke-MedianFilter in/*)[0] | Export-Image . -KeepTogether } }
        @{ Fault = 'the format holds one image'; Act = { Invoke-MedianFilter in/* | Export-Image a.png } }
        @{
            Fault = 'a volume fails in a batch'
            Act = { Invoke-ImageBatch in -InPlace { if ($_.Name -like '*003*') { throw 'Bad.' }; $_ | Invoke-MedianFilter } }
        }
    ) {
        $before = Get-AllHashes
        @(& $Act 2>&1).Where({ $_ -is [Management.Automation.ErrorRecord] }) | Should -HaveCount 1
        Get-AllHashes | Should -Be $before
    }

    It 'lets a script pick one volume for a file' {
        Invoke-MedianFilter in/bold.nii | Select-Object -Skip 1 -First 1 | Export-Image second.nii
        Get-Hash second.nii | Should -Be (Get-Hash numbered/bold-002.nii)
    }

    It 'is copied when it is too quiet to clean' {
        (Invoke-ImageBatch in -Destination out -KeepTogether -MinNoise 99 { $_ | Invoke-MedianFilter }).Status | Should -Be Copied
        Get-Hash out/bold.nii | Should -Be (Get-Hash in/bold.nii)
    }

    It 'gives no volume if its end is missing' {
        Invoke-MedianFilter in/bold.nii | Export-Image cut.nii.gz
        $bytes = [IO.File]::ReadAllBytes("$PWD/cut.nii.gz")
        [IO.File]::WriteAllBytes("$PWD/cut.nii.gz", $bytes[0..($bytes.Length - 100)])
        Import-Image cut.nii.gz -ErrorVariable errors 2>$null | Should -BeNullOrEmpty
        Get-ErrorId $errors | Should -Be DamagedImage
    }
}

Describe 'Import-Image' {
    BeforeEach { Enter-ScratchFolder }

    It 'stacks a folder or files in natural order' {
        10, 9, 100, 1 | ForEach-Object {
            [EdgeSmoothing.Image]::FromArray([float[]] @($_), 1, 1, 1, 1, 'UInt16') | Export-Image "cells/Z$_.png"
        }
        Set-Content cells/notes.txt 'Not a slice.'
        foreach ($volume in (Import-Image cells -Stack), (Get-ChildItem cells/*.png | Import-Image -Stack)) {
            $volume.Name, $volume.Axes, $volume.IsVolume | Should -Be cells.tif, Z4, $true
            $volume.ToArray() | Should -Be 1, 9, 10, 100
        }
    }

    It 'gives no stack with a slice that is <Fault>' -ForEach @(
        @{ Fault = 'damaged'; Act = { Set-Content cells/2.png 'Broken.' } }
        @{ Fault = 'of another size'; Act = { New-NoisyImage -Width 10 | Export-Image cells/2.png } }
    ) {
        New-Pictures cells/1.png, cells/3.png
        & $Act
        Import-Image cells -Stack -ErrorVariable errors 2>$null | Should -BeNullOrEmpty
        "$errors" | Should -BeLike '*2.png*'
    }

    It 'takes a mark for no data, which filters keep and a TIFF remembers' {
        [EdgeSmoothing.Image]::FromArray([float[]] (-1, 5, 5, 5, 7, 7), 6, 1) | Export-Image a.tif
        Import-Image a.tif -NoData -1 | Invoke-GaussianFilter -Sigma 0.5 | Export-Image b.tif
        $image = Import-Image b.tif
        $image.NoData, $image.GetSample(0, 0), $image.GetSample(1, 0), $image.Black | Should -Be -1, -1, 5, 5
    }

    It 'names a converter for DICOM' {
        [IO.File]::WriteAllBytes("$PWD/a.dcm", [byte[]]::new(128) + [Text.Encoding]::ASCII.GetBytes('DICM'))
        { Import-Image a.dcm -ErrorAction Stop } | Should -Throw '*NIfTI*dcm2niix*'
    }
}
