# Times one Poisson fit of mgcv on two threads. Arguments: the CSV files of the training and the held-out rows, and the formula. It prints
# the median seconds of three runs, and the mean deviance of the held-out rows.
suppressMessages(library(mgcv))
arguments <- commandArgs(TRUE)
training <- read.csv(arguments[1], stringsAsFactors = TRUE)
held <- read.csv(arguments[2], stringsAsFactors = TRUE)
seconds <- numeric(3)
for (k in 1:3) {
  seconds[k] <- system.time(model <- bam(as.formula(arguments[3]), poisson, training, discrete = TRUE, nthreads = 2))[["elapsed"]]
}
cat(median(seconds), mean(poisson()$dev.resids(held$ClaimNb, predict(model, held, type = "response"), 1)), "\n")
