BeforeDiscovery {
    . "$PSScriptRoot/Surface.ps1"
    $choices = foreach ($command in Get-Command -Module EdgeSmoothing) {
        foreach ($parameter in Get-OwnParameter $command) {
            $type = Get-ValueType $parameter.ParameterType
            if ($type.IsEnum) {
                $isList = $parameter.ParameterType.IsArray
                @{ Command = $command; Name = $parameter.Name; Values = $type.GetEnumNames(); IsList = $isList }
            }
        }
    }
}
BeforeAll { . "$PSScriptRoot/Common.ps1"; . "$PSScriptRoot/Surface.ps1" }

Describe 'The snapshot of the cmdlets' {
    BeforeAll { $promised, $present = (Get-Content -LiteralPath "$PSScriptRoot/Surface.txt"), (Get-Surface) }

    It 'has lost nothing' {
        # A parameter set may come to require less than it did.
        function Test-Loosened([string] $Promise) {
            $set, $required = $Promise -split ' requires \(|\)'
            $now = @($present -clike "$set requires (*")
            $now -and -not (($now[0] -split ' requires \(|\)')[1] -split ' ' |
                Where-Object { $_ -and $_ -cnotin ($required -split ' ') })
        }
        # A parameter may come to accept a wider range.
        function Test-Widened([string] $Promise) {
            $pattern = '^(.*; )([\d.E-]+) to ([\d.E+]+)$'
            if ($Promise -notmatch $pattern) { return $false }
            $parameter, $least, $most = $Matches[1], [double] $Matches[2], [double] $Matches[3]
            [bool] ($present | Where-Object {
                $_ -match $pattern -and $Matches[1] -ceq $parameter -and $least -ge $Matches[2] -and $most -le $Matches[3]
            })
        }
        $promised | Where-Object { $_ -cnotin $present -and -not (Test-Loosened $_) -and -not (Test-Widened $_) } |
            Should -BeNullOrEmpty -Because 'scripts depend on it'
    }

    It 'lists everything' {
        $present | Where-Object { $_ -cnotin $promised } |
            Should -BeNullOrEmpty -Because './build.ps1 Snapshot records what is new'
    }
}

Describe 'The conventions' {
    It 'use approved verbs' {
        (Get-Command -Module EdgeSmoothing).Verb | Should -BeIn (Get-Verb).Verb
    }

    It 'give every cmdlet -ThrottleLimit, and a prompt for each mandatory parameter' {
        foreach ($command in Get-Command -Module EdgeSmoothing) {
            $command | Should -HaveParameter ThrottleLimit -Type int
            $command.ParameterSets.Parameters.Where({ $_.IsMandatory -and -not $_.HelpMessage }) | Should -BeNullOrEmpty
        }
    }

    It 'give every output type a table view' {
        foreach ($type in Get-PublicType | Where-Object IsClass) {
            (Get-FormatData $type.FullName).FormatViewDefinition.Control | Should -BeOfType Management.Automation.TableControl
        }
    }

    It 'show each type without an error' {
        $image = New-TestImage -Width 200 | Add-ImageNoise -Kind Poisson -Seed 1
        $noise = $image | Measure-ImageNoise
        $outputs = $image, $image.History[0], $noise, $noise.BrightnessSigma[0], ($image | Split-StructureTexture),
            ($image | Measure-ImageQuality -Reference $image)
        foreach ($output in $outputs) {
            $text = $output | Format-Table -DisplayError | Out-String -Width 120
            $text | Should -Not -Match '#ERR'
            $text.Trim() -split '\n' | Should -HaveCount 3
        }
    }
}

Describe '<Command.Name> -<Name>' -ForEach $choices {
    It 'completes its values' {
        $line = "$Command -$Name "
        (TabExpansion2 $line $line.Length).CompletionMatches.CompletionText | Sort-Object | Should -Be ($Values | Sort-Object)
    }

    It 'does not combine two values into a third' {
        if ($IsList) {
            $arguments = @{ $Name = $Values[1, 2] -join ', ' }
            (New-NoisyImage | & $Command @arguments).History[-1].Parameters[$Name] | Should -Be ($Values[1, 2] -join '+')
            return
        }
        foreach ($value in $Values[0, 1], ($Values[0, 1] -join ',')) {
            $arguments = @{ $Name = $value }
            { & $Command @arguments } | Should -Throw "*'$Name'*Give one value*"
        }
    }
}
