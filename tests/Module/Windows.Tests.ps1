BeforeAll { . "$PSScriptRoot/Common.ps1"; Push-Location }
AfterAll { Pop-Location }

Describe 'Files that other systems leave behind' {
    It 'are not taken by a batch' {
        Enter-ScratchFolder
        New-Pictures in/x.jpg, in/._x.jpg, in/.hidden.png, in/.thumbs/y.png
        (Invoke-ImageBatch in { $_ } -Recurse -Destination out).Source | Split-Path -Leaf | Should -Be x.jpg
    }
}

Describe 'A source with the coarse times of FAT' {
    It 'is done again if it changes within one tick' {
        Enter-ScratchFolder
        $tick = [datetime]::new([datetime]::UtcNow.Ticks - [datetime]::UtcNow.Ticks % 10000000, 'Utc')
        foreach ($seed in 1, 2) {
            $bytes = New-NoisyImage -Seed $seed | Export-Image "$seed.bmp" -PassThru | Get-Content -AsByteStream -Raw
            [IO.File]::WriteAllBytes((Join-Path (New-Item -ItemType Directory in -Force) a.bmp), $bytes)
            (Get-Item in/a.bmp).LastWriteTimeUtc = $tick
            (Invoke-ImageBatch in { $_ } -Destination out -WarningAction Ignore).Status | Should -Be Done
        }
        Get-Hash out/a.bmp | Should -Be (Get-Hash 2.bmp)
    }
}

Describe 'On Windows' -Skip:(-not $IsWindows) {
    BeforeEach { Enter-ScratchFolder; New-Pictures a.png; $before = Get-Hash a.png }

    It 'a \\?\ destination and backup work at any depth, and resume' {
        New-Pictures in/one/two/b.png
        $options = @{ Recurse = $true; Destination = "\\?\$PWD\out"; Backup = "\\?\$PWD\old"; ErrorAction = 'Stop' }
        (Invoke-ImageBatch in { $_ | Invoke-NlMeans } @options).Status | Should -Be Done
        (Invoke-ImageBatch in { $_ | Invoke-NlMeans } @options).Status | Should -Be Skipped
        (Invoke-ImageBatch in { $_ | Invoke-MedianFilter } @options -Force).Status | Should -Be Done
        'out', 'old' | ForEach-Object { Get-Tree $_ | Should -Be one/two/b.png }
    }

    It 'a \\?\ name for the source does not let a batch replace it' {
        try { $null = Invoke-ImageBatch . { $_ | Invoke-NlMeans } -Destination "\\?\$PWD" -Force 2>$null } catch { $null = $_ }
        Get-Hash a.png | Should -Be $before
    }

    It 'a destination that is open for a moment is waited for' {
        $result = Invoke-NlMeans a.png
        $held = [IO.File]::Open("$PWD\a.png", 'Open', 'Read', 'Read')
        $scanner = [powershell]::Create().AddScript({ Start-Sleep -Milliseconds 1500; $args[0].Dispose() }).AddArgument($held)
        $null = $scanner.BeginInvoke()
        $result | Export-Image a.png -Force -ErrorAction Stop
        Get-Hash a.png | Should -Not -Be $before
    }

    It 'one that stays open is named as such, and nothing is left' {
        $held = [IO.File]::Open("$PWD\a.png", 'Open', 'Read', 'Read')
        try {
            { Invoke-NlMeans a.png | Export-Image a.png -Force -ErrorAction Stop } | Should -Throw '*another program has it open*'
        } finally { $held.Dispose() }
        Get-AllHashes | Should -Be $before
    }

    It 'a read-only file is left as it is' {
        (Get-Item a.png).IsReadOnly = $true
        { Invoke-NlMeans a.png | Export-Image -InPlace -ErrorAction Stop } | Should -Throw '*marked read-only*'
        Get-AllHashes | Should -Be $before
    }

    It 'a replaced file keeps its access list and stays visible, and records are hidden' {
        $rights = (Get-Acl a.png).Sddl
        (Invoke-ImageBatch . { $_ | Invoke-NlMeans } -InPlace -Backup old).Status | Should -Be Done
        (Get-Acl a.png).Sddl | Should -Be $rights
        (Get-ChildItem -Recurse).Name | Sort-Object | Should -Be a.png, a.png, old
    }

    It 'a temporary file is hidden while it waits' {
        New-Pictures b.png
        $seen = & { (Invoke-NlMeans a.png).WithName('b.png'); $script:waiting = Get-ChildItem -Force *-tmp } |
            Export-Image . -Force -PassThru
        $waiting.Attributes.HasFlag([IO.FileAttributes]::Hidden) | Should -BeTrue
        (Get-Item $seen).Attributes.HasFlag([IO.FileAttributes]::Hidden) | Should -BeFalse
    }
}
