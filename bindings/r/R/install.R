# R runs this once, while it installs the package. A configure script could do the same, but Windows has no shell.
local({
  installed <- Sys.getenv("R_PACKAGE_DIR")
  if (nzchar(installed) && !file.exists(file.path("inst", "java", "curvewise.jar"))) {
    source(file.path("tools", "jars.R"), local = TRUE)
    install_jars(getwd(), file.path(installed, "java"))
  }
})
