BeforeDiscovery {
    $isRoot = $IsLinux -and (id -u) -eq 0
    $hasTools = $isRoot -and @(Get-Command setfacl, setfattr, setpriv -ErrorAction Ignore).Count -eq 3
    $canMount = $isRoot -and $(unshare --mount true 2>$null; $LASTEXITCODE -eq 0)
}
BeforeAll {
    . "$PSScriptRoot/Common.ps1"
    Push-Location

    # Runs a script in a new shell that another program starts.
    function Invoke-Under([string[]] $Launcher, [string] $Script) {
        $program, $options = $Launcher
        & $program $options @Self -NoProfile -NonInteractive -Command "Import-Module '$Manifest'; $Script"
    }
}
AfterAll { Pop-Location }

Describe 'An original' {
    BeforeEach { Enter-ScratchFolder }

    It 'is not replaced by its namesake from <Other>, which comes first' -ForEach @(
        @{ Other = 'photos/jan/scan.png' }, @{ Other = 'elsewhere/scan.png' }
    ) {
        New-Pictures photos/scan.png, $Other
        $before = Get-AllHashes
        Get-Item $Other, photos/scan.png | Invoke-NlMeans | Export-Image photos -Force -ErrorVariable errors 2>$null
        Get-ErrorId $errors | Should -Be DestinationCollision
        "$errors" | Should -BeLike '*-RelativeTo*'
        Get-AllHashes | Should -Be $before
    }

    It 'is not replaced when it <Fate> on the way' -ForEach @(
        @{ Fate = 'cannot be read'; Steps = { $input | Import-Image -MaxMegapixels 0.01 2>$null } }
        @{ Fate = 'is filtered out'; Steps = { $input | Measure-ImageNoise | Where-Object Sigma -GT 5 | Invoke-NlMeans } }
    ) {
        New-Pictures jan/scan.png
        New-TestImage -Width 200 | Export-Image scan.png
        $before = Get-AllHashes
        foreach ($order in (0, 1), (1, 0)) {
            (Get-Item jan/scan.png, scan.png)[$order] | & $Steps | Export-Image . -Force -ErrorVariable errors 2>$null
            Get-ErrorId $errors | Should -Be DestinationCollision
            Get-AllHashes | Should -Be $before
        }
    }

    It 'is not replaced by a namesake when the pipeline breaks before it' {
        New-Pictures scan.png, jan/scan.png
        $before = Get-AllHashes
        { & { Get-Item jan/scan.png; throw 'broken' } | Export-Image . -Force } | Should -Throw broken
        Get-AllHashes | Should -Be $before
    }

    It 'is not replaced by one of its several images' {
        [IO.File]::WriteAllBytes("$PWD/a.pgm", [Text.Encoding]::ASCII.GetBytes("P5 1 1 255 aP5 2 1 255 bc"))
        $before = Get-AllHashes
        Import-Image a.pgm 3>$null | Where-Object Width -EQ 1 | Export-Image a.pgm -Force -ErrorVariable errors 2>$null
        $errors | Should -HaveCount 1
        Get-AllHashes | Should -Be $before
        Import-Image a.pgm 3>$null | Export-Image a.pgm -Force
        (Import-Image a.pgm 3>$null).Width | Should -Be 1, 2
    }

    It 'is found through links as the system finds it' -Skip:$IsWindows {
        New-Pictures real/store/b.png, store/b.png
        mkdir real/set; ln -s real/set view; ln -s ../store/b.png real/set/b.png
        $meant, $unrelated = (Get-Hash real/store/b.png), (Get-Hash store/b.png)
        Import-Image view/b.png | Export-Image read.png
        Get-Hash read.png | Should -Be $meant
        Invoke-NlMeans view/b.png | Export-Image view -Force
        Get-Hash store/b.png | Should -Be $unrelated
        Get-Hash real/store/b.png | Should -Not -Be $meant
        readlink real/set/b.png | Should -Be ../store/b.png
    }

    It 'is not replaced by a batch through a link from <Link>' -Skip:$IsWindows -ForEach @(
        @{ Link = 'the destination'; Arrange = { mkdir clean; ln -s ../photos/a.png clean/a.png } }
        @{ Link = 'the source'; Arrange = { mkdir clean; Move-Item photos/a.png clean; ln -s ../clean/a.png photos/a.png } }
    ) {
        New-Pictures photos/a.png
        & $Arrange
        $before = Get-Hash photos/a.png
        (Invoke-ImageBatch photos -Destination clean -Force { $_ | Invoke-NlMeans } 2>$null).Status | Should -Be Failed
        Get-Hash photos/a.png | Should -Be $before
    }

    It 'is not replaced by a batch through a bind mount' -Skip:(-not $canMount) {
        New-Pictures photos/a.png, photos/sub/b.png
        mkdir -p same clean/sub
        $before = Get-AllHashes photos
        $output = Invoke-Under unshare, --mount 'mount --bind photos same; mount --bind photos/sub clean/sub
            try { Invoke-ImageBatch photos -Destination same -Force { $_ | Invoke-NlMeans } } catch { "$_" }
            "$((Invoke-ImageBatch photos -Destination clean -Recurse -Force { $_ | Invoke-NlMeans } 2>$null).Status)"'
        $output[0] | Should -BeLike '*must not be the source*'
        $output[1] | Should -Be 'Done Failed'
        Get-AllHashes photos | Should -Be $before
    }

    It 'is not replaced in place once it has changed' {
        New-Pictures a.png
        $cleaned = Invoke-NlMeans a.png
        New-Pictures a.png
        $newer = Get-Hash a.png
        { $cleaned | Export-Image -InPlace -ErrorAction Stop } | Should -Throw '*has changed since it was read*'
        Get-Hash a.png | Should -Be $newer
    }
}

Describe 'An earlier result' {
    BeforeEach { Enter-ScratchFolder }

    It 'is replaced at once with -Force, also if the next command reads it' {
        New-Pictures a.png, b.png, clean/a.png, clean/b.png
        $seen = Get-Item a.png, b.png | Export-Image clean -Force -PassThru | Import-Image |
            ForEach-Object { Get-Hash clean/a.png }
        $seen | Should -Be (Get-Hash a.png), (Get-Hash a.png)
        Get-Tree clean | Should -Be a.png, b.png
    }
}

Describe 'Access rights' -Skip:$IsWindows {
    BeforeEach { Enter-ScratchFolder }

    It 'of a private source pass to its output, and of its folder to its mirror' {
        New-Pictures photos/open.png, photos/private.png, photos/vault/a.png
        chmod 600 photos/private.png; chmod 700 photos/vault
        Get-Item photos/*.png | Invoke-NlMeans | Export-Image one
        $null = Invoke-ImageBatch photos -Destination two -Recurse { $_ | Invoke-NlMeans }
        $open = (Get-Item photos/open.png).UnixMode
        (Get-Item one/private.png, two/private.png, one/open.png, two/vault).UnixMode |
            Should -Be '-rw-------', '-rw-------', $open, 'drwx------'
    }

    It 'and extended attributes stay with a replaced file and go with its backup' -Skip:(-not $hasTools) {
        New-Pictures share/a.png, share/b.png
        chown 1234:2345 share/a.png share/b.png; chmod 640 share/b.png
        setfacl -m 'g:3456:---,u:4567:rw' share/a.png; setfattr -n user.rating -v 5 share/a.png
        setfacl -d -m u:999:rwx share
        function Get-Rights($Folder) { Push-Location $Folder; getfacl -n a.png b.png; getfattr -d a.png b.png; Pop-Location }
        $before, $hash = (Get-Rights share), (Get-Hash share/a.png)
        Get-Item share/*.png | Invoke-NlMeans | Export-Image -InPlace -Backup kept -RelativeTo share
        Get-Hash share/a.png | Should -Not -Be $hash
        Get-Rights share | Should -Be $before
        Get-Rights kept | Should -Be $before
    }

    It 'are kept by name for an owner that a colleague cannot keep' -Skip:(-not $hasTools) {
        New-Pictures a.png
        chown 1234:2345 a.png; chmod 640 a.png
        $output = Invoke-Under setpriv, --bounding-set=-chown, --inh-caps=-chown 'Invoke-NlMeans a.png | Export-Image -InPlace'
        "$output" | Should -BeLike '*new owner*'
        getfacl -nc a.png | Where-Object { $_ } |
            Should -Be user::rw-, user:1234:rw-, group::---, group:2345:r--, mask::rw-, other::---
    }
}
