# Times glmnet. The protocol is that of ordinate.bench.Worker. The variant is the layout, dense or sparse, followed by +naive or +covariance
# for a type.gaussian, or by +cv for cv.glmnet at its defaults, which leaves its number of points and its best held-out loss.
suppressMessages(library(glmnet))

doubles <- function(folder, name) {
  file <- file.path(folder, name)
  readBin(file, "double", file.size(file) / 8, endian = "little")
}

setting <- function(folder, name) {
  text <- paste(readLines(file.path(folder, "case.json"), warn = FALSE), collapse = "")
  sub(paste0('.*"', name, '": *"?([^,"}]*).*'), "\\1", text)
}

triplets <- function(fit) {
  betas <- if (is.list(fit$beta)) do.call(rbind, fit$beta) else fit$beta
  entries <- summary(rbind(betas, matrix(fit$a0, ncol = ncol(betas))))
  rbind(entries$j - 1, entries$i - 1, entries$x)
}

set.seed(0)
families <- c(squared = "gaussian", logistic = "binomial", poisson = "poisson", multinomial = "multinomial")
requests <- file("stdin", "r")
loaded <- ""
while (length(line <- readLines(requests, 1)) > 0) {
  words <- strsplit(line, "\t")[[1]]
  folder <- words[1]
  variant <- strsplit(words[2], "+", fixed = TRUE)[[1]]
  if (loaded != paste(folder, variant[1])) {
    y <- doubles(folder, "labels")
    grid <- doubles(folder, "grid")
    starts <- as.integer(doubles(folder, "indptr"))
    x <- new("dgCMatrix", i = as.integer(doubles(folder, "indices")), p = starts, x = doubles(folder, "values"),
             Dim = c(length(y), length(starts) - 1L))
    if (variant[1] == "dense") x <- as.matrix(x)
    family <- families[[setting(folder, "loss")]]
    alpha <- as.numeric(setting(folder, "mix"))
    standardize <- setting(folder, "standardize") == "true"
    loaded <- paste(folder, variant[1])
  }
  validates <- "cv" %in% variant
  glmnet.control(factory = TRUE)
  if (!validates) glmnet.control(fdev = 0, devmax = 1)  # A path must not end early.
  invisible(gc())
  start <- Sys.time()
  fit <- suppressWarnings(if (validates) cv.glmnet(x, y, family = family, nfolds = 5) else
    glmnet(x, y, family = family, alpha = alpha, lambda = grid, standardize = standardize, thresh = as.numeric(words[3]), maxit = 1e8,
           type.gaussian = if ("covariance" %in% variant) "covariance" else "naive"))
  seconds <- as.numeric(Sys.time() - start, units = "secs")
  result <- if (validates) c(length(fit$lambda), min(fit$cvm) / 2) else triplets(fit)
  writeBin(as.double(result), file.path(folder, "result"), endian = "little")
  cat(seconds, "\n")
  flush(stdout())
}
