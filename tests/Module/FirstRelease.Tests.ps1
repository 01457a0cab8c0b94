# FirstRelease/batch is a folder that version 1.0.0 made with the two batches below, before photos/c.png was added.
BeforeDiscovery {
    $examples = (& "$PSScriptRoot/FirstRelease/Examples.ps1").GetEnumerator() |
        ForEach-Object { @{ Title = $_.Key; Code = "$($_.Value)" } }
}
BeforeAll { . "$PSScriptRoot/Common.ps1"; Push-Location }
AfterAll { Pop-Location }

Describe 'An example of version 1.0.0' {
    It 'still runs: <Title>' -ForEach $examples {
        Enter-ScratchFolder
        New-NoisyImage | Export-Image photo.png
        $before, $ErrorActionPreference = (Get-Hash photo.png), 'Stop'
        $output = @(& ([scriptblock]::Create($Code)) 4>$null)
        $output.Count + @(Get-ChildItem -Recurse -File).Count | Should -BeGreaterThan 1
        Get-Hash photo.png | Should -Be $before
    }
}

Describe 'A folder that version 1.0.0 left' {
    BeforeEach {
        Enter-ScratchFolder
        Get-ChildItem -LiteralPath "$PSScriptRoot/FirstRelease/batch" | Copy-Item -Destination . -Recurse
        # Git keeps no times, and that version resumed by them.
        Get-ChildItem -Recurse -File |
            ForEach-Object { $_.LastWriteTime = $_.Directory.Name -eq 'photos' ? '2026-01-01' : '2026-01-02' }
    }

    It 'is resumed in <Folder>, and keeps what it had' -ForEach @(
        @{ Folder = 'clean'; Block = { $_ | Invoke-NlMeans } }
        @{ Folder = 'parts'; Block = { $_ | Split-StructureTexture } }
    ) {
        $old = Get-ChildItem $Folder | Get-FileHash
        (Invoke-ImageBatch photos -Destination $Folder $Block | Sort-Object Source).Status | Should -Be Skipped, Skipped, Done
        (Invoke-ImageBatch photos -Destination $Folder $Block).Status | Should -Be Skipped, Skipped, Skipped
        $old | ForEach-Object { Get-Hash $_.Path | Should -Be $_.Hash }
    }

    It 'has parts that add up with the same offset as today''s' {
        Split-StructureTexture photos/a.png | Export-Image today
        foreach ($folder in 'parts', 'today') {
            $photo, $structure, $texture = Import-Image photos/a.png, "$folder/a.structure.png", "$folder/a.texture.png" |
                ForEach-Object { , $_.ToArray() }
            $errors = foreach ($i in 0..($photo.Count - 1)) { [Math]::Abs($structure[$i] + $texture[$i] - 128 - $photo[$i]) }
            ($errors | Measure-Object -Maximum).Maximum | Should -BeLessOrEqual 1
        }
    }
}
