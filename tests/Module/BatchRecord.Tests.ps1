BeforeAll {
    . "$PSScriptRoot/Common.ps1"
    Push-Location

    # The statuses of a run into the folder clean. Its warnings and errors are left in variables of those names.
    function Invoke-Run([string] $Source, [scriptblock] $Block = { $_ | Invoke-MedianFilter }, [hashtable] $Options = @{}) {
        Invoke-ImageBatch $Source $Block -Destination clean @Options -WarningVariable said -ErrorVariable failed 2>$null 3>$null |
            ForEach-Object Status
        $script:Warnings, $script:Errors = $said, $failed
    }
}
AfterAll { Pop-Location }

Describe "A batch's record" {
    BeforeEach { Enter-ScratchFolder }

    It 'makes a namesake from another source a collision, older or newer, even with -Force' {
        New-Pictures two/IMG1.png, one/IMG1.png
        Invoke-Run one | Should -Be Done
        $first = Get-Hash clean/IMG1.png
        New-Pictures three/IMG1.png
        Remove-Item one -Recurse
        (Invoke-Run two), (Invoke-Run three), (Invoke-Run three -Options @{ Force = $true }) | Should -Be Failed, Failed, Failed
        Get-ErrorId $Errors | Should -Be DestinationCollision
        "$Errors" | Should -BeLike '*one?IMG1.png*'
        Get-Hash clean/IMG1.png | Should -Be $first
    }

    It 'keeps the result of an earlier picture that had the same path, after <Change>' -ForEach @(
        @{ Change = 'a new card'; Remove = 'card' }, @{ Change = 'the inbox was emptied'; Remove = 'card/IMG1.png' }
    ) {
        New-Pictures card/IMG1.png
        $null = Invoke-Run card
        $first = Get-Hash clean/IMG1.png
        Remove-Item $Remove -Recurse
        New-TestImage Discs -Width 64 -Height 48 | Export-Image card/IMG1.png
        $null = Invoke-Run card
        $Warnings.Count + $Errors.Count | Should -Be 1
        Get-AllHashes clean | Should -Contain $first
    }

    It 'does an edited source again, whatever its time, and keeps no copy' {
        New-Pictures photos/a.png, photos/b.png
        $null = Invoke-Run photos
        New-Pictures photos/a.png
        (Get-Item photos/a.png).LastWriteTime = '2001-01-01'
        (Get-Item photos/b.png).LastWriteTime = '2031-01-01'
        Invoke-Run photos | Should -Be Done, Skipped
        $Warnings | Should -BeNullOrEmpty
        'clean/.edgesmoothing-replaced' | Should -Not -Exist
    }

    It 'survives when <Move>' -ForEach @(
        @{
            Move = 'the source is renamed'; Source = 'pictures'
            Act = { Move-Item old/photos new/pictures; Move-Item old/clean new }
        }
        @{ Move = 'both are copied'; Act = { Copy-Item old/* new -Recurse -Force }; Source = 'photos' }
        @{
            Move = 'the source goes to another disk'; Source = 'pictures'
            Act = { Copy-Item old/photos new/pictures -Recurse; Remove-Item old/photos -Recurse; Move-Item old/clean new }
        }
    ) {
        New-Pictures old/photos/a.png, old/photos/b.png
        $null = Invoke-ImageBatch old/photos -Destination old/clean { $_ | Invoke-MedianFilter }
        $null = New-Item new -ItemType Directory
        & $Act
        Set-Location new
        New-Pictures "$Source/a.png"
        Invoke-Run $Source | Should -Be Done, Skipped
        $Warnings | Should -BeNullOrEmpty
    }

    It 'warns once of another script or value, but not of another layout' {
        New-Pictures photos/a.png, photos/b.png
        $radius = 1
        $null = Invoke-Run photos { $_ | Invoke-MedianFilter -Radius $radius }
        $null = Invoke-Run photos { $_ |
            invoke-medianfilter  -radius $radius # The same.
        }
        $Warnings | Should -BeNullOrEmpty
        $radius = 2
        foreach ($block in { $_ | Invoke-NlMeans }, { $_ | Invoke-MedianFilter -Radius $radius }) {
            Invoke-Run photos $block | Should -Be Skipped, Skipped
            $Warnings | Should -HaveCount 1
            "$Warnings" | Should -BeLike '*-Force*'
        }
        Invoke-Run photos { $_ | Invoke-NlMeans } @{ Force = $true } | Should -Be Done, Done
        Invoke-Run photos { $_ | Invoke-NlMeans } @{ Format = 'Tiff' } | Should -Be Done, Done
        $Warnings | Should -BeNullOrEmpty
    }

    It 'resumes a folder of version 1.0 by time, and sets aside what it replaces there' {
        New-Pictures photos/a.png, photos/b.png, clean/a.png, clean/b.png
        (Get-Item clean/a.png).LastWriteTime = '2001-01-01'
        $old = Get-Hash clean/a.png
        Invoke-Run photos | Should -Be Done, Skipped
        "$Warnings" | Should -BeLike '*a.png*moved aside*'
        Get-Hash clean/.edgesmoothing-replaced/a.png | Should -Be $old
        Invoke-Run photos | Should -Be Skipped, Skipped
    }

    It 'sets aside an unrelated file in the way of a later part, and a result that was edited' {
        New-Pictures photos/a.png, clean/a.texture.png
        $unrelated = Get-Hash clean/a.texture.png
        Invoke-Run photos { $_ | Split-StructureTexture } | Should -Be Done
        New-Pictures clean/a.structure.png
        $edited = Get-Hash clean/a.structure.png
        Invoke-Run photos { $_ | Split-StructureTexture } | Should -Be Skipped
        Invoke-Run photos { $_ | Split-StructureTexture } @{ Force = $true } | Should -Be Done
        Get-AllHashes clean/.edgesmoothing-replaced | Should -Be $edited, $unrelated
    }

    It 'does a file again whose output was recorded but never got its name' {
        New-Pictures photos/a.png, photos/b.png
        $null = Invoke-Run photos
        Copy-Item clean/a.png stale.png
        New-Pictures photos/a.png
        $null = Invoke-Run photos
        Copy-Item stale.png clean/a.png
        Remove-Item clean/b.png
        Invoke-Run photos | Should -Be Done, Done
    }

    It 'is lines of JSON with a version, of which a torn one is passed over and a newer one refused' {
        New-Pictures photos/a.png
        $null = Invoke-Run photos
        $log = Get-ChildItem clean/.edgesmoothing
        $header, $entry = Get-Content $log | ConvertFrom-Json
        $header.version, $entry.from, $entry.source.name, $entry.source.size, $entry.outputs[0].name, $entry.steps |
            Should -Be 1, ../photos, a.png, (Get-Item photos/a.png).Length, a.png, Invoke-MedianFilter
        Add-Content $log "[]`n{`"time`":" -NoNewline
        Invoke-Run photos | Should -Be Skipped
        Set-Content clean/.edgesmoothing/later.jsonl '{"version":2}'
        Invoke-Run photos | Should -Be Failed
        "$Errors" | Should -BeLike '*newer EdgeSmoothing*'
    }

    It 'stays small over many runs' {
        New-Pictures photos/a.png, photos/b.png
        1..25 | ForEach-Object { $null = Invoke-Run photos -Options @{ Force = $true } }
        @(Get-ChildItem clean/.edgesmoothing | Get-Content).Count | Should -BeLessThan 10
        Invoke-Run photos | Should -Be Skipped, Skipped
    }

    It 'is shared by shards that run at once, one of them twice, <Mode>' -ForEach @(
        @{ Mode = 'into a destination'; Where = '-Destination clean'; Folder = 'clean' }
        @{ Mode = 'in place'; Where = '-InPlace'; Folder = 'photos' }
    ) {
        New-Pictures (1..60 | ForEach-Object { "photos/$_.png" })
        Invoke-MedianFilter photos/* | Export-Image once
        $shells = 0, 1, 1 | ForEach-Object {
            New-Runspace "Invoke-ImageBatch photos $Where -ShardIndex $_ -ShardCount 2 { `$_ | Invoke-MedianFilter }"
        }
        $runs = $shells.BeginInvoke()
        (0..2 | ForEach-Object { $shells[$_].EndInvoke($runs[$_]) }).Error | Where-Object { $_ } | Should -BeNullOrEmpty
        Get-Tree $Folder | ForEach-Object { Get-Hash "$Folder/$_" } | Should -Be (Get-Tree once |
            ForEach-Object { Get-Hash "once/$_" })
        (Invoke-Expression "Invoke-ImageBatch photos $Where { `$_ | Invoke-MedianFilter }").Status | Sort-Object -Unique |
            Should -Be Skipped
    }
}
