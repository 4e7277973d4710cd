testthat::test_check("curvewise")
