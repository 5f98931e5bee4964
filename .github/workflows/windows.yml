name: Windows

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: windows-${{ github.ref }}
  cancel-in-progress: true

jobs:
  tests:
    runs-on: windows-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - run: python packaging/run_tests.py

  bundle:
    runs-on: windows-latest
    timeout-minutes: 90
    env:
      PLACE: 'C:\Jörg Müller\OneDrive - F&E'
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - run: choco install nsis --yes --no-progress
      - name: Build
        run: python packaging/build_bundle.py --quick --to full
      - name: Install, run the stability test, upgrade and uninstall
        run: |
          $PSNativeCommandUseErrorActionPreference = $true
          function Invoke-Silently($program) {
            $code = (Start-Process $program /S -Wait -PassThru).ExitCode
            if ($code) { throw "$program ended with $code" }
          }
          $setup = (Get-Item full\*-setup.exe).FullName
          $installed = "$env:LOCALAPPDATA\Programs\CAPRI Workbench"
          $workspace = "$env:PLACE\CAPRI 2026"
          Invoke-Silently $setup
          & "$installed\capri.exe" demo --dir $workspace
          Invoke-Silently $setup
          & "$installed\capri.exe" history --ini "$workspace\caprinew.ini"
          Invoke-Silently "$installed\uninstall.exe"
          if (Test-Path $installed) { throw "The program is still there" }
          if (-not (Test-Path "$workspace\caprinew.ini")) { throw "The workspace is gone" }
      - name: Open the window from the zip file
        run: |
          Expand-Archive (Get-Item full\*-portable.zip).FullName $env:PLACE
          Start-Process "$env:PLACE\CAPRI Workbench\start_capri.bat"
          foreach ($second in 1..180) {
            $window = Get-Process pythonw -ErrorAction SilentlyContinue |
              Where-Object MainWindowTitle -Match "CAPRI open model"
            if ($window) { break }
            Start-Sleep 1
          }
          Get-Content "$env:LOCALAPPDATA\CAPRI Workbench\start.log"
          if (-not $window) { throw "No window opened" }
          Stop-Process -Id $window.Id
      # gamspy_base may not be passed on, so only the bundle without it is kept.
      - name: Build without GAMS
        run: python packaging/build_bundle.py --without-gams
      - uses: actions/upload-artifact@v4
        with:
          name: capri-workbench-without-gams
          path: dist/*-without-gams-*
          compression-level: 0
          if-no-files-found: error
