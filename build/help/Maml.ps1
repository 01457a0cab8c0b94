# Writes a cmdlet's entry in MAML, the format of Get-Help. The words come from its page, and the syntax from the cmdlet.

$Namespaces = @{
    maml    = 'http://schemas.microsoft.com/maml/2004/10'
    command = 'http://schemas.microsoft.com/maml/dev/command/2004/10'
    dev     = 'http://schemas.microsoft.com/maml/dev/2004/10'
}

# A name such as 'maml:description/maml:para' nests elements. The content is text, or a script block that writes more.
function Write-Element([string] $Name, $Content, [hashtable] $Attributes = @{}) {
    $levels = $Name.Split('/')
    foreach ($level in $levels) {
        $prefix, $local = $level.Split(':')
        $Xml.WriteStartElement($prefix, $local, $Namespaces[$prefix])
    }
    foreach ($key in $Attributes.Keys) { $Xml.WriteAttributeString($key, $Attributes[$key]) }
    if ($Content -is [scriptblock]) { & $Content } else { $Xml.WriteString($Content) }
    foreach ($level in $levels) { $Xml.WriteEndElement() }
}

function Write-Description([string[]] $Paragraphs) {
    Write-Element maml:description { foreach ($paragraph in $Paragraphs) { Write-Element maml:para $paragraph } }
}

# The rows of a page's table of parameters, by name.
function Get-ParameterRow($Blocks) {
    $rows = @{}
    foreach ($table in $Blocks.Where({ $_.GetType().Name -eq 'Table' })) {
        foreach ($row in Get-TableRow $table | Select-Object -Skip 1) {
            $rows[$row[0].TrimStart('-')] = @{ Default = $row[1]; Range = $row[2]; Unit = $row[3]; Meaning = $row[4] }
        }
    }
    $rows
}

function Write-Parameter($Parameter, $Row, [switch] $InSyntax) {
    $type = [Nullable]::GetUnderlyingType($Parameter.ParameterType) ?? $Parameter.ParameterType
    $piped = @(
        if ($Parameter.ValueFromPipeline) { 'ByValue' }
        if ($Parameter.ValueFromPipelineByPropertyName) { 'ByPropertyName' }
    )
    $flags = @{
        required      = "$($Parameter.IsMandatory)".ToLowerInvariant()
        globbing      = "$($Parameter.Attributes.Where({ $_ -is [SupportsWildcards] }).Count -gt 0)".ToLowerInvariant()
        pipelineInput = $piped ? "True ($($piped -join ', '))" : 'False'
        position      = $Parameter.Position -ge 0 ? "$($Parameter.Position)" : 'named'
        aliases       = ($Parameter.Aliases -join ', ') -replace '^$', 'none'
    }
    Write-Element command:parameter -Attributes $flags {
        Write-Element maml:name $Parameter.Name
        if (-not $InSyntax) {
            $limits = @(if ($Row.Unit) { "Unit: $($Row.Unit)." }; if ($Row.Range) { "Range: $($Row.Range)." }) -join ' '
            Write-Description @($Row.Meaning; if ($limits) { $limits })
        } elseif ($type.IsEnum) {
            Write-Element command:parameterValueGroup {
                foreach ($value in $type.GetEnumNames()) { Write-Element command:parameterValue $value @{ required = 'false' } }
            }
        }
        if ($type -ne [switch]) { Write-Element command:parameterValue $type.Name @{ required = 'true' } }
        Write-Element dev:type/maml:name $type.Name
        Write-Element dev:defaultValue $Row.Default
    }
}

function Write-Example($Blocks) {
    $number = 0
    foreach ($block in $Blocks) {
        if ($block.GetType().Name -eq 'HeadingBlock') {
            $heading = "--- Example $((++$number)): $(Get-Text $block.Inline) ---"
        } else {
            Write-Element command:example {
                Write-Element maml:title $heading
                Write-Element dev:code (Get-Paragraph $block)
                Write-Element dev:remarks/maml:para ''
            }
        }
    }
}

function Write-Command($Command, $Page, [hashtable] $CommonRows) {
    $own = Get-ParameterRow @(Get-Section $Page Parameters)
    $builtIn = [Management.Automation.Cmdlet]::CommonParameters
    $parameters = $Command.ParameterSets.Parameters.Where({ $_.Name -notin $builtIn }) | Sort-Object Name -Unique
    $rows = @{}
    foreach ($name in @($parameters.Name) + @($own.Keys)) {
        $rows[$name] = $own[$name] ?? $CommonRows[$name]
        if (-not $rows[$name]) { throw "The page of $Command does not describe -$name." }
        if ($name -notin $parameters.Name) { throw "The page of $Command describes -$name, which it does not have." }
    }

    Write-Element command:command {
        Write-Element command:details {
            Write-Element command:name $Command.Name
            Write-Element command:verb $Command.Verb
            Write-Element command:noun $Command.Noun
            Write-Description (Get-Paragraph $Page[1])
        }
        Write-Description @(
            foreach ($block in Get-Section $Page Description) { Get-Paragraph $block }
            'Cost: ' + ($(foreach ($block in Get-Section $Page Cost) { Get-Paragraph $block }) -join ' ')
        )
        Write-Element command:syntax {
            foreach ($set in $Command.ParameterSets | Sort-Object IsDefault -Descending -Stable) {
                Write-Element command:syntaxItem {
                    Write-Element maml:name $Command.Name
                    $ordered = $set.Parameters.Where({ $_.Name -notin $builtIn }) |
                        Sort-Object { $_.Position -lt 0 }, Position, { -not $_.IsMandatory } -Stable
                    foreach ($parameter in $ordered) { Write-Parameter $parameter $rows[$parameter.Name] -InSyntax }
                }
            }
        }
        Write-Element command:parameters {
            foreach ($parameter in $parameters) { Write-Parameter $parameter $rows[$parameter.Name] }
        }
        if ($pipe = $parameters.Where({ $_.ValueFromPipeline })) {
            Write-Element command:inputTypes/command:inputType {
                Write-Element dev:type/maml:name $pipe[0].ParameterType.Name
                Write-Description $rows[$pipe[0].Name].Meaning
            }
        }
        Write-Element command:returnValues/command:returnValue/dev:type/maml:name $Command.OutputType[0].Name
        Write-Element command:examples { Write-Example @(Get-Section $Page Examples) }
        Write-Element command:relatedLinks/maml:navigationLink/maml:linkText about_EdgeSmoothing
    }
}
