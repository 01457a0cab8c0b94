BeforeDiscovery {
    $commands = Get-Command -Module EdgeSmoothing | ForEach-Object { @{ Command = $_; Help = Get-Help $_.Name -Full } }
}
BeforeAll { . "$PSScriptRoot/Common.ps1"; . "$PSScriptRoot/Surface.ps1"; . "$PSScriptRoot/Defaults.ps1"; Push-Location }
AfterAll { Pop-Location }

Describe 'The help of <Command.Name>' -ForEach $commands {
    BeforeEach { Enter-ScratchFolder }

    It 'says what it is for and what it costs, and has examples' {
        $Help.Synopsis | Should -Be (Get-Content -LiteralPath "$PSScriptRoot/../../docs/cmdlets/$Command.md")[2]
        $Help.Description.Count | Should -BeGreaterThan 1
        $Help.Description[-1].Text | Should -Match '^Cost: \w+'
        $Help.Examples.Example | Should -Not -BeNullOrEmpty
    }

    It 'describes each parameter, with its unit and its real range' {
        $Help.Parameters.Parameter.Name | Sort-Object | Should -Be ((Get-OwnParameter $Command).Name | Sort-Object)
        foreach ($entry in $Help.Parameters.Parameter) {
            $parameter = $Command.Parameters[$entry.Name]
            $type = Get-ValueType $parameter.ParameterType
            $text = $entry.Description.Text -join "`n"
            $text | Should -Match '^\S.{8}'
            $text -match '(?m)^Unit: \w' | Should -Be ($type -in [int], [double]) -Because "-$($entry.Name) is a $type"

            $range = [regex]::Match($text, 'Range: (.*?)(;|\.$)').Groups[1].Value
            $limits = $parameter.Attributes | Where-Object { $_ -is [ValidateRange] }
            if ($limits) {
                [double[]] ($range -split ' to ') | Should -Be $limits.MinRange, $limits.MaxRange -Because $entry.Name
            } else {
                $values = $type.IsEnum ? $type.GetEnumNames() : $parameter.Attributes.ValidValues
                $range | Should -BeExactly ($values -join ', ') -Because $entry.Name
            }
        }
    }

    It 'gives the real defaults' {
        foreach ($entry in $Help.Parameters.Parameter) {
            $entry.DefaultValue -split '; ' | ForEach-Object { Assert-Default $Command $entry.Name $_ }
        }
    }

    It 'runs <_.Title>' -ForEach @($Help.Examples.Example) {
        New-NoisyImage | Export-Image photo.png
        $before = Get-Hash photo.png
        $ErrorActionPreference = 'Stop'
        $output = @(& ([scriptblock]::Create($_.Code)) 4>$null)
        $output.Count + @(Get-ChildItem -Recurse -File).Count |
            Should -BeGreaterThan 1 -Because 'it should show or write something'
        Get-Hash photo.png | Should -Be $before
    }
}

Describe 'The manual' {
    BeforeAll {
        $root = Split-Path $Manifest
        $pages = @(Get-ChildItem -LiteralPath "$root/docs" -Filter *.md -Recurse) + (Get-Item -LiteralPath "$root/README.md")
    }

    It 'has about_EdgeSmoothing, and every topic that the help names' {
        Get-Help about_EdgeSmoothing | Out-String | Should -Match 'Remove-ImageNoise'
        $topics = Get-ChildItem -LiteralPath "$root/en-US" | Select-String 'about_EdgeSmoothing\w+' -AllMatches
        foreach ($topic in $topics.Matches.Value | Sort-Object -Unique) { (Get-Help $topic).Name | Should -Be $topic }
    }

    It 'is found in any language' {
        Enter-ScratchFolder
        Invoke-NewShell {
            [cultureinfo]::CurrentUICulture = 'de-DE'; Import-Module $Manifest; (Get-Help Import-Image).Synopsis
        } | Should -Be (Get-Help Import-Image).Synopsis
    }

    It 'lists the real error ids' {
        $text = Get-Content -LiteralPath "$root/docs/images.md" -Raw
        Get-ErrorIdList | Where-Object { -not $text.Contains("``$_``") } | Should -BeNullOrEmpty
    }

    It 'links only to files and headings that exist' {
        foreach ($page in $pages) {
            foreach ($link in [regex]::Matches((Get-Content -LiteralPath $page -Raw), '\]\((?!https:)([^)#]*)#?([^)]*)\)')) {
                $file, $anchor = $link.Groups[1, 2].Value
                $target = $file ? (Join-Path $page.DirectoryName $file) : $page.FullName
                Test-Path -LiteralPath $target | Should -BeTrue -Because "$($page.Name) links to $file"
                if (-not $anchor) { continue }
                $headings = (Get-Content -LiteralPath $target) -match '^#+ ' -replace '^#+ |[^\w -]' -replace ' ', '-'
                $anchor | Should -BeIn $headings -Because "$($page.Name) links to it"
            }
        }
    }
}
