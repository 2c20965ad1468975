# Prints the least seconds of a few local linear fits, of a file of all x and then all y.
path <- commandArgs(trailingOnly = TRUE)[1]
rows <- file.size(path) / 16
input <- file(path, "rb")
x <- readBin(input, "double", rows)
y <- readBin(input, "double", rows)
close(input)
fit <- function() KernSmooth::locpoly(x, y, degree = 1, bandwidth = 0.2, gridsize = 25)
cat(min(replicate(3, system.time(fit())[["elapsed"]])), "\n")
