# Describes, one fact to a line, all that a script can depend on in the imported module.

function Get-PublicType {
    [EdgeSmoothing.Image].Assembly.GetExportedTypes() + [EdgeSmoothing.BatchResult].Assembly.GetExportedTypes() |
        Where-Object Namespace -EQ EdgeSmoothing
}

function Get-OwnParameter($Command) {
    $Command.Parameters.Values | Where-Object Name -NotIn ([Management.Automation.Cmdlet]::CommonParameters)
}

# The type of one value of a parameter that may be optional or a list.
function Get-ValueType([type] $Type) {
    [Nullable]::GetUnderlyingType($Type) ?? $Type.GetElementType() ?? $Type
}

function Get-ErrorIdList {
    [EdgeSmoothing.Image].Assembly.GetType('EdgeSmoothing.ImageError').GetEnumNames() + 'InvalidParameter'
}

function Format-Type([type] $Type) {
    "$Type" -replace '`\d|System\.(Collections\.Generic\.|Management\.Automation\.)?' -replace 'Nullable\[(.*)\]', '$1?'
}

function Get-AttributeFact($Attribute) {
    switch ($Attribute.GetType().Name) {
        ParameterAttribute {
            $how = @(
                if ($Attribute.ParameterSetName -ne '__AllParameterSets') { "set $($Attribute.ParameterSetName)" }
                if ($Attribute.Position -ge 0) { "position $($Attribute.Position)" }
                if ($Attribute.ValueFromPipeline) { 'piped' }
                if ($Attribute.ValueFromPipelineByPropertyName) { 'piped by name' }
            )
            if ($how) { $how -join ', ' }
        }
        ValidateRangeAttribute { "$($Attribute.MinRange) to $($Attribute.MaxRange)" }
        ValidateCountAttribute { "$($Attribute.MinLength) to $($Attribute.MaxLength) values" }
        ValidateSetAttribute { "one of $($Attribute.ValidValues)" }
        SupportsWildcardsAttribute { 'wildcards' }
    }
}

function Get-CommandFact($Command) {
    # The class is the second half of every FullyQualifiedErrorId.
    "$Command is $($Command.ImplementingType), emits $($Command.OutputType), default set '$($Command.DefaultParameterSet)'"
    foreach ($set in $Command.ParameterSets) {
        "$Command set $($set.Name) requires ($($set.Parameters.Where({ $_.IsMandatory }).Name | Sort-Object))"
    }
    foreach ($parameter in Get-OwnParameter $Command) {
        $facts = @($parameter.Attributes | ForEach-Object { Get-AttributeFact $_ } | Sort-Object)
        (@("$Command -$($parameter.Name) $(Format-Type $parameter.ParameterType)") + $facts) -join '; '
        foreach ($alias in $parameter.Aliases) { "$Command -$($parameter.Name) has the alias $alias" }
    }
}

# History and Maps are dictionaries, so their keys are found by running each filter.
function Get-KeyFact($Command, $Image) {
    $options = $Command.Parameters.ContainsKey('IncludeMap') ? @{ IncludeMap = $true } : @{}
    $result = $Image | & $Command @options
    foreach ($key in $result.History[-1].Parameters.Keys) { "$Command records $key" }
    foreach ($key in $result.Maps.Keys) { "$Command maps $key" }
}

function Get-Surface {
    $image = New-TestImage -Width 48 | Add-ImageNoise -Seed 1
    [string[]] $facts = @(
        foreach ($command in Get-Command -Module EdgeSmoothing) {
            Get-CommandFact $command
            if ($command.ImplementingType.IsSubclassOf([EdgeSmoothing.Cmdlets.FilterCommand])) { Get-KeyFact $command $image }
        }
        foreach ($type in Get-PublicType) {
            foreach ($property in $type.GetProperties()) { "[$type].$($property.Name) $(Format-Type $property.PropertyType)" }
            if ($type.IsEnum) { $type.GetEnumValues().ForEach({ "[$type]::$_ = $([int] $_)" }) }
        }
        Get-ErrorIdList | ForEach-Object { "error id $_" }
    )
    [Array]::Sort($facts, [StringComparer]::Ordinal)
    $facts
}
