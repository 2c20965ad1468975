# Exact local quantile regressions, by Koenker's package quantreg.
# Each argument is a file of doubles: the numbers of rows, points and quantiles, the degree, and 1 for a top-hat; the
# points, their widths and the quantiles; and all x, all y and all weights. Each gets an answer in FILE.out, with the
# value and the slope of each quantile at each point, and then the seconds that the fits took.
for (path in commandArgs(trailingOnly = TRUE)) {
  input <- file(path, "rb")
  take <- function(count) readBin(input, "double", count)
  sizes <- take(5)
  points <- take(sizes[2])
  widths <- take(sizes[2])
  quantiles <- take(sizes[3])
  x <- take(sizes[1])
  y <- take(sizes[1])
  w <- take(sizes[1])
  close(input)

  fit <- function(point, width) {
    d <- (x - point) / width
    v <- w * if (sizes[5] == 1) abs(x - point) < width / 2 else exp(-d^2 / 2)
    near <- v > 1e-12 * max(v)
    powers <- outer(d[near], 0:sizes[4], "^")

    # The simplex is exact, and the interior point method is the quicker on many rows.
    solve <- function(tau) suppressWarnings(
      if (sum(near) < 5000) quantreg::rq.fit.br(powers * v[near], y[near] * v[near], tau)
      else quantreg::rq.fit.fnb(powers * v[near], y[near] * v[near], tau, eps = 1e-8)
    )$coefficients[1:2] / c(1, width)
    sapply(quantiles, solve)
  }
  loadNamespace("quantreg")
  seconds <- system.time(lines <- mapply(fit, points, widths))[["elapsed"]]
  writeBin(c(lines, seconds), paste0(path, ".out"))
}
