# Times one Cox path of glmnet. Arguments: a CSV file of start (or nan), time, event and features; a file of regParams; thresh;
# where to write the coefficients. It prints the median seconds of three more runs, or those of the first if it took over 2 s.
suppressMessages({library(glmnet); library(survival)})
arguments <- commandArgs(TRUE)
table <- as.matrix(read.csv(arguments[1], header = FALSE))
# glmnet refuses a time of 0, and only the order of the times matters.
y <- if (anyNA(table[, 1])) Surv(table[, 2] + 1, table[, 3]) else Surv(table[, 1] + 1, table[, 2] + 1, table[, 3])
# Centring leaves a Cox model as it is, and without it glmnet 5.0 does not converge on a column of years.
x <- scale(table[, -(1:3)], scale = FALSE)
lambda <- scan(arguments[2], quiet = TRUE)
glmnet.control(fdev = 0, devmax = 1)
run <- function() suppressWarnings(glmnet(x, y, "cox", lambda = lambda, thresh = as.numeric(arguments[3]), maxit = 1e7, cox.ties = "breslow"))
first <- system.time(fit <- run())[["elapsed"]]
write.table(t(as.matrix(fit$beta)), arguments[4], sep = ",", row.names = FALSE, col.names = FALSE)
cat(if (first > 2) first else median(replicate(3, system.time(run())[["elapsed"]])), "\n")
