@echo off
rem Double-click to remove the add-in and its private Python; /quiet asks for no key. It needs no other file.
setlocal
set "OPTION=%~1"
if "%OPTION%"=="" set OPTION=/quiet
if /i not "%OPTION%"=="/quiet" goto usage
set "OURS=%LOCALAPPDATA%\cfcm_xl"
set "ADDIN=%APPDATA%\Microsoft\Excel\XLSTART\cfcm_xl.xlam"
if not exist "%OURS%\env\Scripts\python.exe" goto remove
"%OURS%\env\Scripts\python.exe" -I -c "import sys, cfcm_xl.addin.windows as w; sys.exit(44 if w.excel_is_running() else 0)" 2>nul
if "%errorlevel%"=="44" goto excel
"%OURS%\env\Scripts\python.exe" -I -c "import sys, pathlib, cfcm_xl.addin.windows as w; sys.exit(45 if w.users_files(pathlib.Path(sys.prefix)) else 0)" 2>nul
if "%errorlevel%"=="45" goto saved

:remove
if exist "%ADDIN%" del /f /q "%ADDIN%"
if exist "%ADDIN%" goto excel
for %%F in (env env.new env.old) do if exist "%OURS%\%%F" rd /s /q "%OURS%\%%F"
for %%F in (env env.new env.old) do if exist "%OURS%\%%F" goto busy
echo cfcm_xl is removed. Your workbooks and your own Python are untouched.
if /i not "%~1"=="/quiet" pause
rem This may be the installed copy of this file, so another process deletes it as this one leaves.
endlocal & cd /d "%LOCALAPPDATA%" & start "" /b cmd /d /c del /q "%OURS%\uninstall.cmd" 2^>nul ^& rd "%OURS%" 2^>nul & exit /b 0

:usage
echo The only option is /quiet. Nothing was changed.
exit /b 1

:excel
echo Excel is running. Save your work, close Excel, and try again.
goto failed

:saved
echo You have saved a workbook or CSV file in "%OURS%\env", or in its folder Scripts, where it would be lost.
echo Move your files out, and try again. Nothing was changed.
goto failed

:busy
echo Some files are in use. Close any cfcm window and try again.

:failed
if /i not "%~1"=="/quiet" pause
exit /b 1
