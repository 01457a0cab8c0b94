BeforeAll { . "$PSScriptRoot/Common.ps1"; Push-Location; $clean = { $_ | Invoke-NlMeans } }
AfterAll { Pop-Location }

Describe 'Export-Image' {
    BeforeEach { Enter-ScratchFolder }

    It 'writes in place, and keeps each version in a mirrored backup' {
        New-Pictures scan.png, jan/scan.png
        $first = Get-Hash jan/scan.png
        Get-ChildItem *.png -Recurse | Invoke-NlMeans | Export-Image -InPlace -Backup kept
        $second = Get-Hash jan/scan.png
        Invoke-MedianFilter jan/scan.png | Export-Image -InPlace -Backup kept
        Get-Tree kept | Should -Be jan/scan.2.png, jan/scan.png, scan.png
        (Get-Hash kept/jan/scan.png), (Get-Hash kept/jan/scan.2.png) | Should -Be $first, $second
        { Invoke-NlMeans kept/scan.png | Export-Image -InPlace -ErrorAction Stop } | Should -Throw '*folder of backups*'
    }

    It 'leaves a file as it is if its backup fails' {
        New-Pictures jan/a.png
        $null = New-Item kept/jan -Force
        $before = Get-AllHashes
        { Invoke-NlMeans jan/a.png | Export-Image -InPlace -Backup kept -ErrorAction Stop } |
            Should -Throw '*cannot be backed up*'
        Get-AllHashes | Should -Be $before
    }

    It 'writes beside the source with -Suffix or another format, but over no other file' {
        New-Pictures jan/a.png, jan/b.bmp, jan/b.png
        Invoke-NlMeans jan/a.png | Export-Image -InPlace -Suffix .clean
        Invoke-NlMeans jan/a.png | Export-Image -InPlace -Format tif
        { Import-Image jan/b.bmp | Export-Image -InPlace -Format Png -ErrorAction Stop } |
            Should -Throw -ErrorId 'DestinationExists,*'
        Get-Tree jan | Should -Be a.clean.png, a.png, a.tif, b.bmp, b.png
    }

    It 'mirrors folders with -RelativeTo, and keeps times' {
        New-Pictures photos/a.png, photos/jan/a.png, other/b.png
        (Get-Item photos/jan/a.png).LastWriteTimeUtc = '2001-02-03 04:05:06'
        Get-ChildItem -Recurse -File | Invoke-NlMeans |
            Export-Image clean -RelativeTo photos -KeepTimestamp -ErrorVariable errors 2>$null
        Get-Tree clean | Should -Be a.png, jan/a.png
        "$errors" | Should -BeLike '*b.png*does not lie below*'
        (Get-Item clean/jan/a.png).LastWriteTimeUtc | Should -Be (Get-Item photos/jan/a.png).LastWriteTimeUtc
    }

    It 'copies a file that nothing has changed, and encodes one that something has' {
        New-TestImage -Width 64 | Export-Image a.png
        Add-Content a.png 'Only a copy keeps this.'
        $hash = Get-Hash a.png
        Import-Image a.png | Export-Image plain.png
        Invoke-NlMeans a.png -Strength 0 | Export-Image idle.png
        Import-Image a.png | Export-Image stripped.png -StripMetadata
        Invoke-MedianFilter a.png | Export-Image filtered.png
        $held = Import-Image a.png
        New-Pictures a.png
        $held | Export-Image held.png
        'plain', 'idle', 'stripped', 'filtered', 'held' | ForEach-Object { (Get-Hash "$_.png") -eq $hash } |
            Should -Be $true, $true, $false, $false, $false
        (Import-Image held.png).ToArray() | Should -Be $held.ToArray()
    }

    It 'refuses <Message>' -ForEach @(
        @{ Message = 'not a script block'; Arguments = @{ Destination = { $_.Name } } }
        @{ Message = 'either -Destination or -InPlace'; Arguments = @{} }
        @{ Message = 'either -Destination or -InPlace'; Arguments = @{ Destination = 'out'; InPlace = $true } }
        @{ Message = 'came from no file'; Arguments = @{ InPlace = $true } }
        @{ Message = '-Backup must not be'; Arguments = @{ Destination = 'out'; Backup = 'out' } }
        @{ Message = '-RelativeTo needs a folder'; Arguments = @{ Destination = 'a.png'; RelativeTo = '.' } }
    ) {
        { New-NoisyImage | Export-Image @Arguments -ErrorAction Stop } | Should -Throw "*$Message*"
        Get-ChildItem -Force | Should -BeNullOrEmpty
    }

    It 'takes the abbreviations that were clear in version 1.0' {
        Export-Image in/a.png -In (New-NoisyImage) -B 16
        (Invoke-ImageBatch in { $_ } -D out -I *.png -B 8 -M 1).Status | Should -Be Done
        (Invoke-NlMeans in/a.png -No 7).History[0].Parameters.NoiseSigma | Should -Be 7
    }
}

Describe 'Invoke-ImageBatch -InPlace' {
    BeforeEach { Enter-ScratchFolder }

    It 'cleans a file once, whatever happens to its name, its time, its tags or the script' {
        New-Pictures share/a.png, share/jan/b.png, share/jan/c.bmp
        (Invoke-ImageBatch share -InPlace -Recurse -KeepTimestamp $clean).Status | Should -Be Done, Done, Done
        Copy-Item share moved -Recurse -Force
        Rename-Item moved/a.png z.png
        Add-Content moved/jan/b.png 'A tag.'
        $before = Get-Tree moved | ForEach-Object { Get-Hash "moved/$_" }
        (Invoke-ImageBatch moved -InPlace -Recurse $clean).Status | Should -Be Skipped, Skipped, Skipped
        $results = Invoke-ImageBatch moved -InPlace -Recurse -Force { $_ | Invoke-MedianFilter } -WarningVariable warnings 3>$null
        $results.Status | Should -Be Skipped, Skipped, Skipped
        $warnings | Should -HaveCount 1
        Get-Tree moved | ForEach-Object { Get-Hash "moved/$_" } | Should -Be $before
    }

    It 'cleans a new picture of an old name, and a restored original' {
        New-Pictures share/a.bmp, share/b.bmp
        $null = Invoke-ImageBatch share -InPlace -Backup kept -KeepTimestamp $clean
        New-Pictures share/a.bmp
        Copy-Item kept/b.bmp share
        (Invoke-ImageBatch share -InPlace -Backup kept $clean).Status | Should -Be Done, Done
        Get-Tree kept | Should -Be a.2.bmp, a.bmp, b.bmp
    }

    It 'starts from the backup with -Force' {
        New-Pictures share/a.png
        Invoke-MedianFilter share/a.png | Export-Image once.png
        $null = Invoke-ImageBatch share -InPlace -Backup kept $clean
        foreach ($block in { $_ | Invoke-GaussianFilter }, { $_ | Invoke-MedianFilter }) {
            (Invoke-ImageBatch share -InPlace -Force $block).Status | Should -Be Done
        }
        Get-Hash share/a.png | Should -Be (Get-Hash once.png)
    }

    It 'stays out of a backup folder within the source, also in later runs' {
        New-Pictures share/a.png
        $original = Get-Hash share/a.png
        $null = Invoke-ImageBatch share -InPlace -Recurse -Backup share/kept $clean
        (Invoke-ImageBatch share -InPlace -Recurse $clean).Status | Should -Be Skipped
        Get-Hash share/kept/a.png | Should -Be $original
        { Invoke-ImageBatch share -InPlace -Backup share $clean } | Should -Throw '*-Backup must not be*'
    }

    It 'cleans a file with several names once' -Skip:$IsWindows {
        New-Pictures share/jan/a.png
        Invoke-NlMeans share/jan/a.png | Export-Image once.png
        ln -s jan/a.png share/link.png; ln -s jan share/view
        (Invoke-ImageBatch share -InPlace -Recurse $clean).Status | Sort-Object | Should -Be Done, Skipped, Skipped
        Get-Hash share/jan/a.png | Should -Be (Get-Hash once.png)
        readlink share/link.png | Should -Be jan/a.png
    }

    It 'does not take results beside their sources for sources, with <Options.Keys>' -ForEach @(
        @{ Options = @{ Suffix = '.clean' }; Tree = 'a.clean.png', 'a.png' }
        @{ Options = @{ Format = 'Tiff' }; Tree = 'a.png', 'a.tif' }
    ) {
        New-Pictures share/a.png
        1, 2, 3 | ForEach-Object { (Invoke-ImageBatch share -InPlace @Options $clean -Force:($_ -eq 3)).Status } |
            Should -Be Done, Skipped, Done
        Get-Tree share | Should -Be $Tree
    }

    It 'does not convert one original over another' {
        New-Pictures share/a.bmp, share/a.png
        $original = Get-Hash share/a.png
        (Invoke-ImageBatch share -InPlace -Format Png { $_ } 2>$null).Status | Should -Be Failed, Done
        Get-Hash share/a.png | Should -Be $original
    }

    It 'leaves quiet files alone, and cleans them once -MinNoise is lowered' {
        New-Pictures share/a.png
        $written = (Get-Item share/a.png).LastWriteTimeUtc
        1, 2 | ForEach-Object { (Invoke-ImageBatch share -InPlace -Backup kept -MinNoise 50 $clean).Status } |
            Should -Be Copied, Skipped
        (Get-Item share/a.png).LastWriteTimeUtc | Should -Be $written
        'kept' | Should -Not -Exist
        (Invoke-ImageBatch share -InPlace -MinNoise 5 -Force $clean).Status | Should -Be Done
    }

    It 'has every original in one place or the other whenever it is killed, and cleans each once' {
        1..150 | ForEach-Object { New-Pictures "share/$($_ % 3)/$_.png" }
        $names = Get-Tree share
        $originals = $names | ForEach-Object { Get-Hash "share/$_" }
        $null = Invoke-ImageBatch share -Destination once -Recurse { $_ | Invoke-MedianFilter }
        $random, $interrupted = [Random]::new(1), 0
        foreach ($attempt in 1..12) {
            $process = Start-NewShell {
                Import-Module $Manifest
                Invoke-ImageBatch share -InPlace -Recurse -Backup kept { $_ | Invoke-MedianFilter } |
                    Where-Object Status -EQ Done | ForEach-Object { [Console]::WriteLine('done') }
            }
            $interrupted += [int] ($null -ne $process.StandardOutput.ReadLine())
            [Threading.Thread]::SpinWait($random.Next(300000))
            $process.Kill()
            $process.WaitForExit()
            foreach ($i in 0..($names.Count - 1)) {
                if ((Get-Hash "share/$($names[$i])") -eq $originals[$i]) { continue }
                Get-Hash "kept/$($names[$i])" | Should -Be $originals[$i]
            }
        }
        $interrupted | Should -BeGreaterThan 2
        $null = Invoke-ImageBatch share -InPlace -Recurse -Backup kept { $_ | Invoke-MedianFilter } -ErrorAction Stop
        Get-Tree share | Should -Be $names
        Get-Tree kept | Should -Be $names
        $names | ForEach-Object { Get-Hash "share/$_" } | Should -Be ($names | ForEach-Object { Get-Hash "once/$_" })
    }
}
