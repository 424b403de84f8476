@echo off
rem Runs Molten. MOLTEN_JAVA_OPTIONS adds options for the JVM.
setlocal
set "JAVA=java"
if defined JAVA_HOME set "JAVA=%JAVA_HOME%\bin\java"
"%JAVA%" "@%~dp0jvm.options" %MOLTEN_JAVA_OPTIONS% -jar "%~dp0..\molten.jar" %*
exit /b %ERRORLEVEL%
