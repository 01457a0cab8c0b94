# Makes everything that Get-Help shows from docs/: MAML for the cmdlets, and an about topic for each page of the manual.
param([Parameter(Mandatory)] [string] $Manifest, [Parameter(Mandatory)] [string] $Docs, [Parameter(Mandatory)] [string] $Output)

Set-StrictMode -Version Latest
$ErrorActionPreference = 'Stop'
. "$PSScriptRoot/Markdown.ps1"
. "$PSScriptRoot/Maml.ps1"

# The console shows a topic as it is, so its lines are broken here.
function Format-Topic([string] $Name, $Page) {
    "TOPIC`n    $Name`n`nSHORT DESCRIPTION`n    $(Get-Text $Page[0].Inline)`n`nLONG DESCRIPTION"
    foreach ($block in $Page[1..($Page.Count - 1)]) {
        $kind = $block.GetType().Name
        $paragraphs = foreach ($text in Get-Paragraph $block -CodeIndent '        ') {
            if ($kind -eq 'HeadingBlock' -or $kind -like '*CodeBlock') { $text; continue }
            $indent = $kind -eq 'ParagraphBlock' ? '    ' : '      '
            '    ' + ([regex]::Matches($text, '\S.{0,72}(?=\s|$)|\S+').ForEach('Value') -join "`n$indent")
        }
        if ($paragraphs) { $paragraphs; '' }
    }
}

$module = Import-Module $Manifest -PassThru
Remove-Item -LiteralPath $Output -Recurse -ErrorAction Ignore
$null = [IO.Directory]::CreateDirectory($Output)

foreach ($file in Get-ChildItem -LiteralPath $Docs -Filter *.md | Where-Object Name -NE architecture.md) {
    $topic = Get-TopicName $file.Name
    Format-Topic $topic @(Read-Page $file) | Set-Content -LiteralPath "$Output/$topic.help.txt" -Encoding utf8BOM
}

$common = Get-ParameterRow @(Get-Section @(Read-Page "$Docs/images.md") 'Common parameters')
$text = [IO.MemoryStream]::new()
$Xml = [Xml.XmlWriter]::Create($text, [Xml.XmlWriterSettings] @{ Indent = $true; NewLineChars = "`n" })
$Xml.WriteStartElement('helpItems', 'http://msh')
$Xml.WriteAttributeString('schema', 'maml')
foreach ($alias in $Namespaces.Keys) { $Xml.WriteAttributeString('xmlns', $alias, [NullString]::Value, $Namespaces[$alias]) }
foreach ($command in $module.ExportedCmdlets.Values) { Write-Command $command @(Read-Page "$Docs/cmdlets/$command.md") $common }
$Xml.Dispose()

# Last, because the build takes this file as the sign that the help is complete.
[IO.File]::WriteAllBytes("$Output/EdgeSmoothing.Cmdlets.dll-Help.xml", $text.ToArray())
