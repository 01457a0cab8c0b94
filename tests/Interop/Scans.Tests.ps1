# Other people's programs make the PDFs. qpdf checks our copies, and Poppler says what is in them.

BeforeDiscovery {
    $kinds = 'jpeg', 'jpeg2000', 'flate', 'grey', 'palette', 'fax', 'jbig2', 'bits', 'mask', 'ghostscript',
        'searchable', 'furnished'
}
BeforeAll {
    . "$PSScriptRoot/../Module/Common.ps1"
    Push-Location
    Enter-ScratchFolder
    /usr/bin/python3 "$PSScriptRoot/ScanFixtures.py" 2>$null
    if ($LASTEXITCODE) { throw 'The fixtures could not be made.' }

    # The page images as Poppler decodes them.
    function Get-PopplerImages([string] $Path) {
        $folder = (New-Item ([guid]::NewGuid()) -ItemType Directory).Name
        pdfimages -png $Path "$folder/i"
        $types = @(pdfimages -list $Path | Select-Object -Skip 2 | ForEach-Object { ($_.Trim() -split ' +')[2] })
        $files = @(Get-ChildItem $folder | Sort-Object Name)
        0..($files.Count - 1) | Where-Object { $types[$_] -ne 'smask' } | ForEach-Object { Import-Image $files[$_] }
    }

    function Assert-Alike($Images, $Expected, [double] $Rmse) {
        @($Images).Count | Should -Be @($Expected).Count
        0..(@($Images).Count - 1) | ForEach-Object {
            (@($Images)[$_] | Measure-ImageQuality -Reference @($Expected)[$_]).Rmse | Should -BeLessOrEqual $Rmse
        }
    }

    function Get-Facts([string] $Path) {
        pdfinfo $Path | Where-Object { $_ -notmatch '^(File size|Optimized)' }
        pdfinfo -meta $Path
        pdfinfo -url $Path
        pdftotext -bbox $Path - 2>$null
        pdfimages -list $Path | ForEach-Object { ($_.Trim() -split ' +')[0..7] -join ' ' }
    }
}
AfterAll { Pop-Location }

Describe 'A PDF of the kind <_>' -ForEach $kinds {
    BeforeAll {
        $name = "$_.pdf"
        $cleaned = Remove-ImageNoise $name
        $cleaned | Export-Image clean
    }

    It 'gives the images that Poppler finds' { Assert-Alike (Import-Image $name) (Get-PopplerImages $name) 1 }

    It 'is sound after cleaning, and no larger' {
        $null = qpdf --check "clean/$name"
        $LASTEXITCODE | Should -Be 0
        (Get-Item "clean/$name").Length | Should -BeLessThan (1.2 * (Get-Item $name).Length)
    }

    It 'shows the cleaned images' {
        Assert-Alike (Get-PopplerImages "clean/$name") $cleaned 4
        (@($cleaned)[0] | Measure-ImageQuality -Reference @(Import-Image $name)[0]).Rmse | Should -BeGreaterThan 5
    }

    It 'keeps its text, links, pages, masks and metadata' { Get-Facts "clean/$name" | Should -Be (Get-Facts $name) }
}

Describe 'PDFs' {
    It 'have something to keep in the fixture that is meant to' {
        "$(Get-Facts furnished.pdf)" | Should -Match 'Büro 东.*Page rot: +90.*Minutes.*example.org.*Friday'
    }

    It 'are refused by name when <Name>' -ForEach @(
        @{ Name = 'encrypted'; Cause = 'encrypted' }, @{ Name = 'restricted'; Cause = 'encrypted' }
        @{ Name = 'signed'; Cause = 'signed' }, @{ Name = 'no-images'; Cause = 'no images' }
        @{ Name = 'huge'; Cause = 'limit' }, @{ Name = 'inflating'; Cause = 'inflates' }
    ) {
        { Import-Image "$Name.pdf" -ErrorAction Stop 3>$null } | Should -Throw "*$Name.pdf*$Cause*"
    }

    It 'keep an image that cannot be decoded, with a warning' {
        Remove-ImageNoise partly.pdf -WarningVariable said 3>$null | Export-Image clean
        "$said" | Should -Match 'page 1 is kept as it is'
        pdfimages -j partly.pdf before
        pdfimages -j clean/partly.pdf after
        Get-Hash after-000.jpg | Should -Be (Get-Hash before-000.jpg)
        Get-Hash after-001.jpg | Should -Not -Be (Get-Hash before-001.jpg)
    }

    It 'give their pages as PNG or TIFF, at their resolution' {
        Import-Image ghostscript.pdf | Export-Image pages -Format Png
        (Get-ChildItem pages).Count | Should -Be 2
        Remove-ImageNoise fax.pdf | Export-Image page.tif
        "$(tiffinfo page.tif)" | Should -Match 'Resolution: 200, 200.*Bits/Sample: 1'
    }

    It 'are not made from other images' {
        { New-TestImage | Export-Image new.pdf -ErrorAction Stop } | Should -Throw '*img2pdf*'
        'new.pdf' | Should -Not -Exist
    }

    It 'are taken by a batch only when -Include names them, and can be cleaned in place' {
        $null = New-Item share -ItemType Directory
        Copy-Item ghostscript.pdf, grey.png share
        Invoke-ImageBatch share -Destination default { $_ | Remove-ImageNoise } | Should -HaveCount 1
        (Invoke-ImageBatch share -InPlace -Include *.pdf { $_ | Remove-ImageNoise }).Status | Should -Be Done
        Remove-ImageNoise ghostscript.pdf | Export-Image piped.pdf
        Get-Hash share/ghostscript.pdf | Should -Be (Get-Hash piped.pdf)
    }

    It 'need memory for a few of their 500 pages' {
        (Get-Item long.pdf).Length | Should -BeGreaterThan 150MB
        try {
            $env:DOTNET_GCHeapHardLimit = '{0:X}' -f 120MB
            Invoke-NewShell { Import-Module $Manifest; Invoke-GaussianFilter long.pdf -Sigma 2 | Export-Image clean }
        } finally { $env:DOTNET_GCHeapHardLimit = $null }
        "$(pdfinfo clean/long.pdf)" | Should -Match 'Pages: +500'
    }
}
