# Other people's programs write the files and read the results. Every file is renamed on its way through each route.

BeforeDiscovery { $routes = 'renamed', 'filtered', 'float' }
BeforeAll {
    . "$PSScriptRoot/../Module/Common.ps1"
    Push-Location
    Enter-ScratchFolder

    function Invoke-ImageJ { java '-Djava.awt.headless=true' -cp /usr/share/java/ij.jar "$PSScriptRoot/Bridge.java" @args }
    function Get-Marks([int] $Count) { 0..($Count - 1) | ForEach-Object { 10 + 3 * $_ } }

    # Floats run from 0 to 1, and were rounded to three places by the reader.
    function Assert-Marks($Means, $Expected, [string] $Route, [double] $White = 65535) {
        if ($Route -ne 'float') { return $Means | Should -Be $Expected }
        $Means | Should -Be ($Expected | ForEach-Object { [Math]::Round($_ / $White, 3) })
    }

    $null = New-Item source -ItemType Directory
    Push-Location source
    /usr/bin/python3 "$PSScriptRoot/Fixtures.py"
    Invoke-ImageJ
    tiffcp -c lzw:2 float64.tif predictor.tif
    Pop-Location

    $warnings, $python, $imageJ = @{}, @{}, @{}
    $options = @{
        renamed = @{}; filtered = @{}; float = @{ BitDepth = 32 }; bytes = @{ BitDepth = 8 }
        tiff = @{ Format = 'Tiff' }; nifti = @{ Format = 'Nifti' }; png = @{ Format = 'Png' }
    }
    foreach ($route in $options.Keys) {
        $arguments = $options[$route]
        Import-Image source/* -WarningAction Ignore |
            ForEach-Object { $route -in 'renamed', 'png' ? $_ : ($_ | Invoke-GaussianFilter -Sigma 0.3) } |
            Export-Image $route -Suffix _x -KeepTogether @arguments -WarningVariable said -ErrorAction Ignore 3>$null
        $warnings[$route] = $said
        $python[$route] = /usr/bin/python3 "$PSScriptRoot/Read.py" $route | ConvertFrom-Json -AsHashtable
    }
}
AfterAll { Pop-Location }

Describe 'tifffile, when a file was <_>' -ForEach $routes {
    BeforeAll { $route, $found = $_, $python[$_] }

    It 'finds the axes of <Name>' -ForEach @(
        @{ Name = 'hyperstack_x.tif'; Axes = 'TZCYX'; Shape = 2, 4, 3, 24, 32 }
        @{ Name = 'hyperstack_x.ome.tif'; Axes = 'CTZYX'; Shape = 3, 2, 4, 24, 32 }
        @{ Name = 'shaped_x.tif'; Axes = 'ZCYX'; Shape = 4, 3, 24, 32 }
        @{ Name = 'one-directory_x.tif'; Axes = 'QYX'; Shape = 6, 24, 32 }
        @{ Name = 'planar_x.tif'; Axes = 'SYX'; Shape = 3, 24, 32 }
        @{ Name = 'bands_x.tif'; Axes = 'YXS'; Shape = 24, 32, 5 }
    ) {
        $found[$Name].axes | Should -Be $Axes
        $found[$Name].shape | Should -Be $Shape
    }

    It 'finds each band where it was' {
        Assert-Marks $found['planar_x.tif'].means (Get-Marks 3) $route 255
        Assert-Marks $found['bands_x.tif'].means (Get-Marks 5) $route 255
        $found['infrared_x.tif'].extras | Should -Be 0
    }

    It 'finds only the new pixels in one file of an OME set' {
        $file = $found['pair1_x.ome.tif']
        $file.axes, $file.type | Should -Be ZYX, ($route -eq 'float' ? 'float32' : 'uint16')
        Assert-Marks $file.means (Get-Marks 6)[3..5] $route
        $file.descriptions | Should -Match 'Dye 1 µ'
        $file.descriptions | Should -Not -Match 'FileName|Dye 0'
    }

    It 'finds both images of a file whose pages differ, and what a user wrote' {
        $found['positions_x.ome.tif'].series | Should -Be ZYX, CYX
        $found['shaped_x.tif'].descriptions | Should -Match DAPI
    }

    It 'finds the mark for no data' {
        [double] $found['no-data_x.tif'].noData | Should -Be -9999
    }
}

Describe 'ImageJ' {
    BeforeAll {
        foreach ($route in 'filtered', 'float', 'bytes', 'tiff') {
            # It prints its complaints about kinds that it never opens, such as five bands, before the result.
            $imageJ[$route] = (Invoke-ImageJ $route 2>$null)[-1] | ConvertFrom-Json -AsHashtable
        }
    }

    It 'shows a hyperstack with its samples, spacing and interval' {
        $file = $imageJ.filtered['hyperstack_x.tif']
        $file.czt + $file.voxel + $file.interval | Should -Be 3, 4, 2, 0.2, 1.5, 2.5
        (Import-Image filtered/hyperstack_x.tif).GetSample(0, 0, 0, 23) | Should -Be $file.means[23]
        $imageJ.filtered['one-directory_x.tif'].means | Should -Be (Get-Marks 6)
    }

    It 'keeps a look-up table beside the values' {
        $file = $imageJ.filtered['lut_x.tif']
        $file.czt + $file.means + $file.white | Should -Be 2, 1, 1, 10, 13, 0x00FF00
    }

    It 'measures the same values when a calibrated stack was <_>' -ForEach 'filtered', 'float', 'bytes' {
        $means = $imageJ[$_]['calibrated_x.tif'].means
        0..2 | ForEach-Object { [Math]::Abs($means[$_] - 40 * ($_ + 1)) } | Should -BeLessThan ($_ -eq 'bytes' ? 129 : 0.3)
        $imageJ[$_]['calibrated_x.tif'].voxel | Should -Be 0.5, 2
    }

    It 'shows a NIfTI series as a hyperstack' {
        $file = $imageJ.tiff['series_x.tif']
        $file.czt + $file.voxel + $file.interval | Should -Be 1, 4, 5, 2, 3, 2.5
        $file.means | Should -Be (Get-Marks 20 | ForEach-Object { 100 + $_ / 2 })
    }
}

Describe 'nibabel' {
    It 'finds one series with its time step when it was <_>' -ForEach $routes {
        $file = $python[$_]['series_x.nii.gz']
        $file.shape + $file.zooms | Should -Be 5, 4, 24, 32, 2, 2, 3, 2.5
        $file.means | Should -Be (Get-Marks 20 | ForEach-Object { 100 + $_ / 2 })
    }

    It 'finds the axes and voxels of <Name>' -ForEach @(
        @{ Name = 'hyperstack_x.nii.gz'; Mark = { param($c, $t, $z) ($t * 4 + $z) * 3 + $c } }
        @{ Name = 'hyperstack.ome_x.nii.gz'; Mark = { param($c, $t, $z) ($c * 2 + $t) * 4 + $z } }
    ) {
        $file = $python.nifti[$Name]
        $file.zooms[0..3] + $file.units | Should -Be 0.2, 0.2, 1.5, 2.5, micron, sec
        $expected = foreach ($c in 0..2) { foreach ($t in 0..1) { foreach ($z in 0..3) { 10 + 3 * (& $Mark $c $t $z) } } }
        $file.means | Should -Be $expected
    }

    It 'measures the values of a calibrated stack' {
        $python.nifti['calibrated_x.nii.gz'].means | Should -Be 40, 80, 120
    }
}

Describe "libtiff's tools and ExifTool" {
    It 'read every TIFF without a complaint' {
        # It complains of any file with two descriptions, and of ImageJ's look-up table beside floats.
        foreach ($file in Get-ChildItem filtered/*, float/*, bytes/*, tiff/* -Include *.tif -Exclude two-*) {
            "$(tiffinfo -D $file.FullName 2>&1 | Select-String 'Error|Warning' |
                Select-String -NotMatch 'Unknown field|Ignoring ColorMap')" |
                Should -BeNullOrEmpty -Because $file.FullName
        }
    }

    It 'find both descriptions of a Micro-Manager file' {
        "$(exiftool -a -s3 -ImageDescription filtered/two-descriptions_x.tif)" | Should -Match '<OME.*ImageJ='
    }

    It "give a file with 64-bit differences that reads as its plain twin" {
        (Import-Image source/predictor.tif).ToArray() | Should -Be (Import-Image source/float64.tif).ToArray()
    }
}

Describe 'A PNG' {
    It 'shows <Name> as it is meant' -ForEach @(
        @{ Name = 'white-is-zero'; Expected = 65535, 0; Channels = 0 }
        @{ Name = 'premultiplied'; Expected = 65535, 65535; Channels = 0 }
        @{ Name = 'lab'; Expected = 255, 255, 255, 0, 255, 0; Channels = 0, 1, 2 }
    ) {
        $image = Import-Image "png/${Name}_x.png"
        $actual = foreach ($channel in $Channels) { 0, 1 | ForEach-Object { $image.GetSample($_, 0, $channel) } }
        0..($Expected.Count - 1) | ForEach-Object { [Math]::Abs($actual[$_] - $Expected[$_]) } | Should -BeLessThan 3
    }

    It 'comes with a warning for <_>' -ForEach 'OME description', 'overviews', 'fourth band', 'mark for no data' {
        "$($warnings.png)" | Should -Match $_
    }
}

Describe 'A crop' {
    It 'of any file is read by tifffile and nibabel with the axes of the whole' {
        Import-Image source/* -Region 0, 2, 2, 5 3>$null | Export-Image crops -Suffix _x -KeepTogether -ErrorAction Stop 3>$null
        $found = /usr/bin/python3 "$PSScriptRoot/Read.py" crops | ConvertFrom-Json -AsHashtable
        $found.Count | Should -Be $python.filtered.Count
        foreach ($name in 'hyperstack_x.tif', 'planar_x.tif', 'bands_x.tif', 'series_x.nii.gz') {
            $found[$name].axes | Should -Be $python.filtered[$name].axes
        }
        $found['hyperstack_x.tif'].shape | Should -Be 2, 4, 3, 5, 2
    }

    It 'of a tilted NIfTI file lies where nibabel puts the same voxels' {
        /usr/bin/python3 -c @'
import nibabel, numpy
turn = nibabel.eulerangles.euler2mat(0.3, -0.2, 0.5) @ numpy.diag([-0.8, 1.1, 3])
image = nibabel.Nifti1Image(numpy.arange(960, dtype='int16').reshape(12, 16, 5), nibabel.affines.from_matvec(turn, [9, -7, 4]))
image.set_qform(image.affine, 1)
nibabel.save(image, 'tilted.nii')
'@
        Import-Image tilted.nii -Region 3, 5, 6, 8 | Export-Image part.nii
        /usr/bin/python3 -c @'
import nibabel, numpy
ours, theirs = nibabel.load('part.nii'), nibabel.load('tilted.nii').slicer[3:9, 5:13]
same = lambda a, b: numpy.allclose(a, b, atol=1e-4)
print(same(ours.get_sform(), theirs.affine), same(ours.get_qform(), theirs.affine), same(ours.get_fdata(), theirs.get_fdata()))
'@ | Should -Be 'True True True'
    }
}
