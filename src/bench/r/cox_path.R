# Times one Cox path of glmnet. Arguments: a CSV file of time, event and features; a file of regParams; thresh; where to write
# the coefficients. It prints the median seconds of three runs.
suppressMessages(library(glmnet))
arguments <- commandArgs(TRUE)
table <- as.matrix(read.csv(arguments[1], header = FALSE))
# glmnet refuses a time of 0, and only the order of the times matters.
y <- cbind(time = table[, 1] + 1, status = table[, 2])
x <- table[, -(1:2)]
lambda <- scan(arguments[2], quiet = TRUE)
glmnet.control(fdev = 0, devmax = 1)
run <- function() glmnet(x, y, "cox", lambda = lambda, thresh = as.numeric(arguments[3]), maxit = 1e7)
write.table(t(as.matrix(run()$beta)), arguments[4], sep = ",", row.names = FALSE, col.names = FALSE)
cat(median(replicate(3, system.time(run())[["elapsed"]])), "\n")
