@echo off
rem Opens CAPRI Workbench or, with arguments, runs the capri command.
rem A bundle brings its own Python. A checkout's first start installs its libraries into .venv.
rem The current folder stays as it is, since it cannot be a network path. No path stands unquoted or in brackets.
setlocal EnableExtensions DisableDelayedExpansion
set "HERE=%~dp0"
set "LOGS=%LOCALAPPDATA%\CAPRI Workbench"
if not defined LOCALAPPDATA set "LOGS=%TEMP%\CAPRI Workbench"
set "CODE=2"

set "FAULT=Files are missing. Unpack the whole zip file with Extract All, and start from the new folder."
if not exist "%HERE%main.py" goto failed
if exist "%HERE%pyproject.toml" goto checkout
if not exist "%HERE%python\python.exe" goto failed
"%HERE%python\python.exe" -X utf8 "%HERE%main.py" %*
goto ended

:checkout
set "CHECK=import sys; sys.exit(sys.version_info[:2] < (3, 11))"
set "PYTHON=py -3"
call py -3 -c "%CHECK%" >nul 2>nul
if "%errorlevel%"=="0" goto found
set "PYTHON=python"
call python -c "%CHECK%" >nul 2>nul
if "%errorlevel%"=="0" goto found
set "FAULT=It needs Python 3.11 or newer. Install that from python.org, or use the installer, which has its own."
goto failed

:found
%PYTHON% "%HERE%main.py" %*

:ended
set "CODE=%errorlevel%"
if "%CODE%"=="0" exit /b 0
rem A command has said what went wrong, and a script may be waiting for its exit code.
if not "%~1"=="" exit /b %CODE%
set "FAULT=Python ended with code %CODE%."

:failed
echo CAPRI Workbench could not run. %FAULT% 1>&2
if not exist "%LOGS%" mkdir "%LOGS%"
>>"%LOGS%\start.log" echo %DATE% %TIME% start_capri.bat: %FAULT%
echo The log is "%LOGS%\start.log" 1>&2
if "%~1"=="" pause
exit /b %CODE%
