@echo off
rem Runs Curvewise from any folder. In a source tree it first builds the jar if that is missing.
setlocal
set "JAVA=java"
if defined JAVA_HOME set "JAVA=%JAVA_HOME%\bin\java"
set "JAR=%~dp0curvewise.jar"
if exist "%~dp0pom.xml" set "JAR=%~dp0target\curvewise.jar"
if not exist "%JAR%" (
  echo building Curvewise 1>&2
  call mvn -q -B -f "%~dp0pom.xml" -Dmaven.test.skip package 1>&2 || exit /b 1
)
"%JAVA%" --add-modules jdk.incubator.vector -Djdk.incubator.vector.VECTOR_ACCESS_OOB_CHECK=0 ^
  -XX:ObjectAlignmentInBytes=64 -XX:MaxRAMPercentage=70 %JAVA_OPTS% -jar "%JAR%" %*
exit /b %ERRORLEVEL%
