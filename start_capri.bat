@echo off
rem Opens CAPRI Workbench. The first start installs its libraries into .venv beside this file.
setlocal
set "CHECK=import sys; sys.exit(sys.version_info < (3, 11))"
set "PYTHON=py -3"
%PYTHON% -c "%CHECK%" >nul 2>nul
if not errorlevel 1 goto start
set "PYTHON=python"
%PYTHON% -c "%CHECK%" >nul 2>nul
if not errorlevel 1 goto start
echo CAPRI Workbench needs Python 3.11 or newer. Install it from python.org, and start again.
pause
exit /b 2

:start
%PYTHON% "%~dp0main.py" %*
set "CODE=%errorlevel%"
if not "%CODE%"=="0" if "%~1"=="" pause
exit /b %CODE%
