@echo off
rem Makes the capri command known in this command prompt.
set "PATH=%~dp0;%PATH%"
title CAPRI command prompt
echo Type capri --help for the list of commands.
