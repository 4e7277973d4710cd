# These fits are so small that they end sooner without Java's optimising compiler.
withr::local_envvar(JAVA_OPTS = "-XX:TieredStopAtLevel=1", .local_envir = teardown_env())
