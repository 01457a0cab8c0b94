# Checks a documented default against what the cmdlet really does.
#
# A default is a value, then perhaps "in a volume", then perhaps "with" and other arguments. A value is a number, a
# fraction, a list, a name, or one of the phrases in Assert-Default. Any other phrase fails, so none goes unchecked.

# The values that a cmdlet used, on a scene with this much noise.
function Get-UsedValue($Command, [string] $Arguments, [double] $Noise = 20, [switch] $Volume) {
    if ($Command.Name -eq 'New-TestImage') { return Invoke-Expression "New-TestImage $Arguments" }
    $image = New-TestImage -Width 48 -Depth ($Volume ? 4 : 1) | Add-ImageNoise -NoiseSigma $Noise -Seed 1
    if ($Command.Name -eq 'Join-StructureTexture') { $image = $image | Split-StructureTexture -Method AdaptiveWindow }
    $result = Invoke-Expression "`$image | $Command $Arguments -WarningAction Ignore"
    ($result.Structure ?? $result).History[-1].Parameters
}

# What a parameter needs beside it to take effect, or to show in the history as it is.
function Get-Setting($Command, [string] $Name, [string] $Arguments) {
    if ($Command.Name -eq 'Split-StructureTexture' -and $Arguments -notmatch '-Method') {
        return '-Method ' + ((Get-Help $Command -Parameter $Name).Description[0].Text -replace '^When to stop\. |(?s):.*')
    }
    @{ TimeStep = '-Time 1'; MinAgreement = '-Radius 3' }[$Name]
}

# The file that Export-Image or Invoke-ImageBatch makes of another. Stripping makes it encode, and not copy.
function Get-Rewritten($Command, [string] $Name, [hashtable] $Options) {
    $folder = [guid]::NewGuid()
    $source = New-NoisyImage | Export-Image "$folder/$Name" @Options -PassThru
    if ($Command.Name -eq 'Export-Image') {
        $source | Export-Image "$folder/out" -StripMetadata
    } else {
        $null = Invoke-ImageBatch $folder { $_ } -Destination "$folder/out" -StripMetadata
    }
    Get-Item "$folder/out/$Name"
}

function Assert-Default($Command, [string] $Name, [string] $Clause) {
    $null = $Clause -match '^(?<value>.*?)(?<volume> in a volume)?( with (?<arguments>-.*))?$'
    $value, $volume, $arguments = $Matches.value, [bool] $Matches.volume, [string] $Matches.arguments
    $parameter, $why = $Command.Parameters[$Name], "the help gives -$Name the default '$Clause'"
    $initial = $Command.ImplementingType::new().$Name
    function Get-Used([double] $Noise = 20) {
        Get-UsedValue $Command "$arguments $(Get-Setting $Command $Name $arguments)" $Noise -Volume:$volume
    }

    $value -eq 'required' | Should -Be ($true -in $parameter.ParameterSets.Values.IsMandatory) -Because $why
    switch -Regex ($value) {
        '^required$' { }
        '^off$' { $parameter.SwitchParameter -and -not $initial | Should -BeTrue -Because $why }
        '^(none|all)$' { $initial | Should -BeNullOrEmpty -Because $why }
        '^one per core$' { $initial | Should -Be ([Environment]::ProcessorCount) -Because $why }
        '^(measured|from the noise)$' { (Get-Used 5).$Name | Should -Not -Be (Get-Used 30).$Name -Because $why }
        '^random$' { (Get-Used).$Name | Should -Not -Be (Get-Used).$Name -Because $why }
        '^cross-validated$' { "$(New-NoisyImage | & $Command -Verbose 4>&1)" | Should -Match 'Cross-validation chose' }
        '^round\(3·Sigma\)$' { $used = Get-Used; $used.$Name | Should -Be ([Math]::Round(3 * $used.Sigma)) -Because $why }
        '^1/50 of the weight or time, at most 0\.3$' {
            foreach ($used in (Get-Used 5), (Get-Used 60)) {
                $used.$Name | Should -Be ([Math]::Min(0.3, 0.02 * $used.Weight)) -Because $why
            }
        }
        "^the image's own$" {
            $image = Get-Rewritten $Command a.tif @{ BitDepth = 16 } | Import-Image
            $image.Format, $image.SampleType | Should -Be Tiff, UInt16 -Because $why
        }
        '^follows the source$' {
            $fine, $coarse = 100, 93 | ForEach-Object { (Get-Rewritten $Command a.jpg @{ Quality = $_ }).Length }
            $fine | Should -BeGreaterThan (1.3 * $coarse) -Because $why
        }
        '^([\d./]+(, \d+)*|(?-i)[A-Z]\w+)$' {
            $actual = $null -ne $initial -and -not $volume -and -not $arguments ? $initial : (Get-Used).$Name
            if ($value -match '^\d') {
                $expected = $value -split ', ' | ForEach-Object { [Math]::Round([double] (Invoke-Expression $_), 9) }
                $actual | ForEach-Object { [Math]::Round([double] $_, 9) } | Should -Be $expected -Because $why
            } else {
                "$actual" | Should -BeExactly $value -Because $why
            }
        }
        default { throw "Nothing checks that $why." }
    }
}
