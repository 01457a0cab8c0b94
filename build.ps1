#!/usr/bin/env pwsh
#Requires -Version 7.4
<#
.SYNOPSIS
Builds, tests and measures EdgeSmoothing. Each task is a script in build/.

.PARAMETER Task
Build    compiles the module into bin/.
Test     builds, then runs the xunit and Pester suites.
Kernels  runs the kernel tests again on 256-bit and on 128-bit vectors.
Browser  tests the comparison page in headless Chromium.
Slurm    tests the job array script on a private Slurm; it needs root.
Demo     builds, then denoises a generated scene, or the images in -Path.
Lint     checks formatting, analyzer rules and the scripts' syntax.
Quality  prints the quality table for the image sets in -DataPath.
Bench    times the module beside OpenCV.
Pictures builds, then makes the pictures in docs/pictures again.

.PARAMETER Path
For Demo: a folder of your own images. They are only read.

.PARAMETER DataPath
For Quality: the folder of test images; docs/quality.md gives its layout.

.PARAMETER Only
For Test, Quality and Bench: run only the suites whose name contains this text.
#>
[CmdletBinding()]
param(
    [ValidateSet('Build', 'Test', 'Kernels', 'Browser', 'Slurm', 'Demo', 'Lint', 'Quality', 'Bench', 'Pictures')]
    [string] $Task = 'Build',
    [string] $Path,
    [string] $DataPath,
    [string] $Only
)

Set-StrictMode -Version Latest
$ErrorActionPreference = 'Stop'

. "$PSScriptRoot/build/Common.ps1"
. (Get-ChildItem -LiteralPath "$PSScriptRoot/build" | Where-Object BaseName -EQ $Task).FullName
exit $LASTEXITCODE
