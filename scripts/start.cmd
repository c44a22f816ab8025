@echo off
rem Installs Tablier if need be, and serves it with the demo. Takes the flags of `tablier serve`.
setlocal
set "root=%~dp0.."

rem The pinned packages have wheels for these versions. The first is the one that the tests run on.
set "found="
for %%v in (3.11 3.12 3.13 3.14) do (
    if not defined found call :try %%v py -%%v
    if not defined found call :try %%v python
)
if not defined found goto no_python

%found% "%root%\scripts\install_windows.py"
if not "%errorlevel%"=="0" goto failed
"%root%\.venv\Scripts\python.exe" -m tablier serve --demo %*
if not "%errorlevel%"=="0" goto failed
exit /b 0

:try
%2 %3 -c "import sys; sys.exit(not (sys.version.startswith('%1.') and sys.maxsize > 2**32))" >nul 2>&1
if "%errorlevel%"=="0" set "found=%2 %3"
exit /b 0

:no_python
echo Tablier needs a 64-bit Python, from 3.11 to 3.14. Install one, then run this again. 1>&2

:failed
rem Started by a double click, the window would close on the message.
pause
exit /b 1
