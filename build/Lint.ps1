$solution = Join-Path $Root 'EdgeSmoothing.sln'

# The analyzers and the style rules run inside the compiler. A warning from an earlier build is not repeated, so rebuild.
Invoke-Dotnet build $solution --configuration Release --no-incremental --verbosity quiet --nologo '--tl:off' `
    '-p:TreatWarningsAsErrors=true'
Invoke-Dotnet format $solution --verify-no-changes --no-restore

$scripts = @(Get-ChildItem -LiteralPath $Root -File) + @(Get-ChildItem -LiteralPath "$Root/build", "$Root/tests" -Recurse -File)
$problems = foreach ($script in $scripts | Where-Object Extension -In '.ps1', '.psd1', '.psm1') {
    $errors = $null
    $null = [Management.Automation.Language.Parser]::ParseFile($script.FullName, [ref] $null, [ref] $errors)
    $errors | ForEach-Object { "$($script.FullName):$($_.Extent.StartLineNumber): $($_.Message)" }
}

# The formatter does not check the length of lines.
$problems = @($problems) + @(
    $scripts + @(Get-ChildItem -LiteralPath "$Root/src" -Recurse -File) | Where-Object Extension -In '.cs', '.ps1' |
        Select-String -Pattern '.{131}' | ForEach-Object { "$($_.Path):$($_.LineNumber): The line is over 130 columns." }
)
if ($problems) { throw ($problems -join [Environment]::NewLine) }

'Lint found nothing.'
