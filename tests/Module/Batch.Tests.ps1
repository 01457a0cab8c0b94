BeforeAll {
    . "$PSScriptRoot/Common.ps1"
    Push-Location

    function New-Tree([string[]] $Names) { $Names | ForEach-Object { New-NoisyImage -Seed $_.Length | Export-Image "photos/$_" } }
}
AfterAll { Pop-Location }

Describe 'Invoke-ImageBatch' {
    BeforeEach { Enter-ScratchFolder }

    It 'does not take the output of a namesake in another source folder for its own' {
        'first', 'second' | ForEach-Object { New-NoisyImage | Export-Image "$_/a.png" }
        $results = 'first', 'second' | Invoke-ImageBatch -Destination both -Process { $_ } -ErrorVariable errors 2>$null
        $results.Status | Should -Be Done, Failed
        Get-ErrorId $errors | Should -Be DestinationCollision
    }

    It 'mirrors a tree with the bytes that the plain pipeline gives, and passes over other files' {
        New-Tree a.png, 'x [1]/b.jpg', 'x [1]/deep/c.tif'
        Copy-Item photos/a.png photos/noextension
        Set-Content photos/notes.txt 'Not a picture.'
        $results = Invoke-ImageBatch photos -Destination clean -Recurse { $_ | Invoke-NlMeans }
        Get-Tree clean | Should -Be a.png, noextension, 'x [1]/b.jpg', 'x [1]/deep/c.tif'
        $results.Status | Should -Be Done, Done, Done, Done
        Invoke-NlMeans photos/a.png | Export-Image plain.png
        Get-Hash clean/a.png | Should -Be (Get-Hash plain.png)
    }

    It 'gives flat results that survive CSV' {
        New-Tree a.png
        $row = Invoke-ImageBatch photos -Destination clean { $_ } | ConvertTo-Csv | ConvertFrom-Csv
        $row.PSObject.Properties.Name | Should -Be Source, Output, Status, NoiseSigma, Seconds, Error, Warnings
        $row.Output | Should -Be (Join-Path $PWD clean a.png)
        [Math]::Round([double]::Parse($row.NoiseSigma) / 10) | Should -BeIn 1, 2
    }

    It 'sees variables <Mode>' -ForEach @(
        @{ Mode = 'side by side'; Block = { $_ | Invoke-NlMeans -Strength $strength @more } }
        @{ Mode = 'one file at a time'; Block = { $_ | Use-MyFilter } }
    ) {
        New-Tree a.png
        $strength, $more = 0.5, @{ PatchRadius = 1 }
        function Use-MyFilter { $input | Invoke-NlMeans -Strength $strength @more -Verbose }
        "$(Invoke-ImageBatch photos -Destination clean $Block -Verbose 4>&1)" |
            Should -BeLike "*$Mode*Strength 0.5, PatchRadius 1*"
    }

    It 'skips finished files before decoding, and redoes all with -Force' {
        New-Tree a.png, b.png
        $null = Invoke-ImageBatch photos -Destination clean { $_ }
        (Invoke-ImageBatch photos -Destination clean { $_ } -MaxMegapixels 0.000001).Status | Should -Be Skipped, Skipped
        (Invoke-ImageBatch photos -Destination clean { $_ } -Force).Status | Should -Be Done, Done
    }

    It 'gives results that carry their warnings and pipe into Import-Image, also from CSV' {
        New-NoisyImage | Export-Image photos/a.png -BitDepth 16
        Set-Content photos/b.png 'Broken.'
        $results = Invoke-ImageBatch photos -Destination clean -Format jpg { Write-Warning 'Mine.'; $_ } 2>$null 3>$null
        foreach ($rows in $results, ($results | ConvertTo-Csv | ConvertFrom-Csv)) {
            $rows[0].Warnings | Should -BeLike 'Mine. JPEG cannot hold UInt16*'
            ($rows | Import-Image -ErrorAction Stop -WarningVariable warnings 3>$null).Name | Should -Be a.jpg
            "$warnings" | Should -BeLike '*b.png*failed*'
        }
    }

    It 'copies files that are quieter than -MinNoise' {
        New-Tree a.jpg
        New-TestImage -Width 64 | Export-Image photos/b.jpg
        (Invoke-ImageBatch photos -Destination clean -MinNoise 5 { $_ | Invoke-MedianFilter }).Status | Should -Be Done, Copied
        Get-Hash clean/b.jpg | Should -Be (Get-Hash photos/b.jpg)
    }

    It 'passes over bins, thumbnails and spare copies unless -Include names them, and excludes folders by name' {
        New-Tree a.png, '$RECYCLE.BIN/b.png', 'jan/@eaDir/c.png', '#recycle/d.png', jan/old/e.png
        'f.png.bak', 'g.png.crdownload', 'h.png.part', '._a.png' | ForEach-Object { Copy-Item photos/a.png "photos/$_" }
        function Get-Taken { (Invoke-ImageBatch photos -Destination clean -Recurse { $_ } @args).Source | Split-Path -Leaf }
        Get-Taken | Should -Be a.png, e.png
        Get-Taken -Include *, *.png -Exclude old | Should -Be a.png
        Get-Taken -Include *.bak, */@eaDir/* | Should -Be f.png.bak, c.png
    }

    It 'warns of a source with no images, also in a shard, but not of a shard with none' {
        New-Tree sub/a.png
        $counts = foreach ($recurse in $false, $true) {
            $null = 0, 1 | ForEach-Object {
                Invoke-ImageBatch photos -Destination clean -Recurse:$recurse -ShardIndex $_ -ShardCount 2 { $_ }
            } -WarningVariable warnings 3>$null
            $warnings.Count
        }
        $counts | Should -Be 2, 0
    }

    It 'says so when a name is not UTF-8' -Skip:(-not $IsLinux) {
        New-Tree a.png
        sh -c 'cp photos/a.png "photos/$(printf "caf\351.png")"; mkdir "photos/$(printf "\351t\351")"'
        try {
            (Invoke-ImageBatch photos -Destination clean -Recurse { $_ } 2>$null).Error -like '*not valid UTF-8*' |
                Should -HaveCount 2
            { Import-Image photos/*.png -ErrorAction Stop } | Should -Throw '*not valid UTF-8*'
        } finally {
            rm -r photos
        }
    }

    It 'has the same shards on a machine without ICU' {
        New-Tree @(1..8 | ForEach-Object { "cafe$([char] 0x301)$_.png" }; "$([char] 0xFFFE).png")
        $null = Invoke-ImageBatch photos -Destination clean -ShardIndex 0 -ShardCount 2 { $_ }
        try {
            $env:DOTNET_SYSTEM_GLOBALIZATION_INVARIANT = 1
            $null = Invoke-NewShell {
                Import-Module $Manifest; Invoke-ImageBatch photos -Destination clean -ShardIndex 1 -ShardCount 2 { $_ }
            }
        } finally {
            Remove-Item Env:DOTNET_SYSTEM_GLOBALIZATION_INVARIANT
        }
        Get-Tree clean | Should -HaveCount 9
    }

    It 'lets a bad file or a failing script fail alone' {
        New-Tree a.png, b.png, c.png, d.png, e.png
        Set-Content photos/a.png 'Broken.'
        Set-Content photos/f.heic "$([char] 0)$([char] 0)$([char] 0)$([char] 24)ftypheic"
        $results = Invoke-ImageBatch photos -Destination clean -ErrorVariable errors -ErrorAction SilentlyContinue {
            switch ($_.Name) { b.png { throw 'thrown' } c.png { Write-Error 'written' } d.png { return } }
            $_
        }
        $results.Status | Should -Be Failed, Failed, Failed, Failed, Done, Failed
        "$($results.Error)" | Should -BeLike '*a.png*not an image*b.png*thrown*c.png*written*d.png*no image*f.heic*HEIC*'
        Get-Tree clean | Should -Be e.png
    }

    It 'does not read a destination inside the source, and refuses the source itself' {
        New-Tree a.png
        1, 2 | ForEach-Object { $null = Invoke-ImageBatch photos -Destination photos/clean -Recurse -Force { $_ } }
        Get-Tree photos | Should -Be a.png, clean/a.png
        { Invoke-ImageBatch photos -Destination ./photos/ -Force { $_ } } | Should -Throw '*must not be the source*'
    }

    It 'never writes over a source when the source lies inside the destination' {
        New-Tree a.png, photos/a.png
        $original = Get-Hash photos/a.png
        (Invoke-ImageBatch photos -Destination . -Recurse -Force { $_ } -ErrorAction Ignore).Status | Should -Be Done, Failed
        Get-Hash photos/a.png | Should -Be $original
    }

    It 'follows links and ends their loops' -Skip:$IsWindows {
        New-Tree a.png, sub/b.png
        New-NoisyImage | Export-Image elsewhere/c.png
        ln -s .. photos/sub/up; ln -s ../elsewhere photos/other; ln -s ../photos elsewhere/back
        ln -s self photos/self; ln -s ../clean photos/results
        try {
            1, 2 | ForEach-Object { $null = Invoke-ImageBatch photos -Destination clean -Recurse { $_ } -ErrorAction Stop }
        } finally {
            # Pester's own clean-up would follow them for ever.
            rm photos/sub/up photos/other elsewhere/back photos/self photos/results
        }
        Get-Tree clean | Should -Be a.png, other/c.png, sub/b.png
    }

    It 'applies -Include, -Exclude and the format options' {
        New-Tree a.png, b.png, c.bmp, old/d.png
        $null = Invoke-ImageBatch photos -Destination clean -Recurse -Include *.PNG -Exclude b.*,
            old/* -Format Tiff -BitDepth 16 -Suffix _x { $_ }
        Get-Tree clean | Should -Be a_x.tif
        (Import-Image clean/a_x.tif).SampleType | Should -Be UInt16
    }

    It 'gives an output that two files map to to the first, in every run' {
        New-Tree a.bmp, a.png
        (Invoke-ImageBatch photos -Destination clean -Format Tiff { $_ } -ErrorAction Ignore).Status | Should -Be Done, Failed
        (Invoke-ImageBatch photos -Destination clean -Format Tiff { $_ } -ErrorAction Ignore).Status | Should -Be Skipped, Failed
    }

    It 'writes the parts of a decomposition, and knows them when it resumes' {
        New-Tree a.jpg, b.tif
        1, 2 | ForEach-Object { (Invoke-ImageBatch photos -Destination parts { $_ | Split-StructureTexture }).Status } |
            Should -Be Done, Done, Skipped, Skipped
        Get-Tree parts | Should -Be a.structure.png, a.texture.png, b.structure.tif, b.texture.tif
    }

    It 'writes nothing under -WhatIf' {
        New-Tree a.png
        Invoke-ImageBatch photos -Destination clean { throw } -WhatIf | Should -BeNullOrEmpty
        'clean' | Should -Not -Exist
    }

    It 'puts each file in the shard that the documented hash gives' {
        $names = @(1..12 | ForEach-Object { "d$($_ % 2)/p$_.png" }) + "cafe$([char] 0x301).png"
        New-Tree $names
        foreach ($index in 0..2) {
            $null = Invoke-ImageBatch photos -Destination "shard$index" -Recurse -ShardIndex $index -ShardCount 3 { $_ }
            Get-Tree "shard$index" | Should -Be ($names | Sort-Object | Where-Object {
                $hash = [Security.Cryptography.SHA256]::HashData([Text.Encoding]::UTF8.GetBytes($_.Normalize()))
                [bigint]::Parse('0' + [Convert]::ToHexString($hash, 0, 8), 'HexNumber') % 3 -eq $index
            })
        }
        { Invoke-ImageBatch photos -Destination clean -ShardIndex 3 -ShardCount 3 { $_ } } | Should -Throw '*0 to 2*'
    }

    It 'finishes with the same bytes after a kill, and clears its leftovers' {
        1..4 | ForEach-Object { New-NoisyImage -Seed $_ -Width 700 -Height 700 | Export-Image "photos/$_.tif" -BitDepth 16 }
        $process = Start-NewShell {
            Import-Module $Manifest; $null = Invoke-ImageBatch photos -Destination killed -BitDepth 16 { $_ }
        }
        while (-not $process.HasExited -and
            -not (Get-ChildItem killed -Force -ErrorAction Ignore | Where-Object Length -GT 100KB)) {
            Start-Sleep -Milliseconds 5
        }
        $process.Kill()
        $process.WaitForExit()
        Get-Tree killed | Where-Object { $_ -like '*-tmp' } | Should -Not -BeNullOrEmpty
        $null = Invoke-ImageBatch photos -Destination killed -BitDepth 16 { $_ }
        Get-Tree killed | Should -Be (Get-Tree photos)
        1..4 | ForEach-Object { Get-Hash "killed/$_.tif" | Should -Be (Get-Hash "photos/$_.tif") }
    }

    It 'reports count and time left, and stops when asked' {
        1..20 | ForEach-Object { New-NoisyImage | Export-Image "photos/$_.png" }
        $shell = New-Runspace 'Invoke-ImageBatch photos -Destination clean { Start-Sleep -Milliseconds 400; $_ }'
        $running = $shell.BeginInvoke()
        do {
            Start-Sleep -Milliseconds 50
            $record = @($shell.Streams.Progress.ReadAll()).Where({ $_.SecondsRemaining -gt 0 }, 'First')
        } until ($record -or $running.IsCompleted)
        $shell.Stop()
        $record.StatusDescription | Should -Match '^\d+ of 20 files'
        $shell.InvocationStateInfo.State | Should -Be Stopped
        @(Get-Tree clean).Count | Should -BeLessThan 20
    }
}
