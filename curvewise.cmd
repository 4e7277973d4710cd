@echo off
rem Runs Curvewise from any folder. In a source tree it first builds the jar if that is missing.
setlocal
set "JAVA=java"
if defined JAVA_HOME set "JAVA=%JAVA_HOME%\bin\java"
set "JAR=%~dp0curvewise.jar"
if exist "%~dp0pom.xml" set "JAR=%~dp0target\curvewise.jar"
if exist "%JAR%" goto run

rem Even a quiet Maven prints colour codes and warnings, so its output is shown only if it fails.
echo building Curvewise, which may take a minute 1>&2
set "BUILD_LOG=%TEMP%\curvewise-build-%RANDOM%.log"
call mvn -q -B -f "%~dp0pom.xml" -Dmaven.test.skip package > "%BUILD_LOG%" 2>&1 < nul
if errorlevel 1 (
  type "%BUILD_LOG%" 1>&2
  del "%BUILD_LOG%"
  echo error: the build failed 1>&2
  exit /b 1
)
del "%BUILD_LOG%"

:run
"%JAVA%" "@%~dp0config\java.options" %JAVA_OPTS% -jar "%JAR%" %*
exit /b %ERRORLEVEL%
