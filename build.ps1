#!/usr/bin/env pwsh
#Requires -Version 7.4
<#
.SYNOPSIS
Builds, tests and measures EdgeSmoothing. Each task is a script in build/.

.PARAMETER Task
Build         compiles the module into bin/, and its help into en-US/.
Install       builds, then installs the module for the current user.
Package       builds, then makes a .nupkg for the PowerShell Gallery or a repository of your own.
Demo          builds, then denoises a generated scene, or the images in -Path.
Test          builds, then runs the xunit and Pester suites.
Kernels       runs the kernel tests again on 256-bit and on 128-bit vectors.
PowerShell74  runs the Pester suite on PowerShell 7.4 and .NET 8.
InstallTest   tests Install and Package in a scratch home folder; it needs git, and Linux or macOS.
Browser       tests the comparison page in headless Chromium.
Slurm         tests the job array script on a private Slurm; it needs root.
Remoting      runs the manual's remoting recipe over a private SSH server; it needs root and Debian.
Windows       runs the xunit and Pester suites on Windows builds of .NET and PowerShell, under Wine; it needs Debian.
Arm64         runs the kernels' formula tests and the main job on the Arm64 runtime, under qemu; it needs Debian.
Interop       has ImageJ, nibabel, Ghostscript, Poppler and others write files for the module and read its results.
Lint          checks formatting, analyzer rules and the scripts' syntax.
Quality       prints the quality table for the image sets in -DataPath.
Fit           simulates noisy pictures and fits the noise estimator's weights again, in about a quarter of an hour.
Unicode       makes the table that shards compose accents with, from Debian's unicode-data or the files in -Path.
Bench         times the module beside OpenCV.
Pictures      builds, then makes the pictures in docs/pictures again.
Snapshot      builds, then adds what is new in the cmdlets to tests/Module/Surface.txt.

.PARAMETER Path
For Demo: a folder of your own images. They are only read.
For Fit: the data folder of scikit-image, if it is not where Debian's python3-skimage puts it.

.PARAMETER DataPath
For Quality, Bench and Fit: the folder of test images; docs/quality.md gives its layout. Fit reads only its kodak folder.

.PARAMETER Only
For Test, PowerShell74, Windows, Interop, Quality and Bench: run only the suites whose name contains this text.
For Arm64: the kernel tests whose full name contains it. '*' runs them all, which takes most of an hour.

.PARAMETER NoAvx512
For Bench: both the module and OpenCV keep to AVX2.
#>
[CmdletBinding()]
param(
    [ValidateSet(
        'Build', 'Install', 'Package', 'Demo', 'Test', 'Kernels', 'PowerShell74', 'InstallTest', 'Browser', 'Slurm',
        'Remoting', 'Windows', 'Arm64', 'Interop', 'Lint', 'Quality', 'Fit', 'Unicode', 'Bench', 'Pictures', 'Snapshot')]
    [string] $Task = 'Build',
    [string] $Path,
    [string] $DataPath,
    [string] $Only,
    [switch] $NoAvx512
)

Set-StrictMode -Version Latest
$ErrorActionPreference = 'Stop'

. "$PSScriptRoot/build/Common.ps1"
. (Get-ChildItem -LiteralPath "$PSScriptRoot/build" | Where-Object BaseName -EQ $Task).FullName
exit $LASTEXITCODE
