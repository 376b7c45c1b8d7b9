# Times one fit of lme4 at its defaults. Arguments: a CSV file, the formula, and gaussian or binomial. It prints the seconds, and then
# each term's name and variance.
suppressMessages(library(lme4))
arguments <- commandArgs(TRUE)
table <- read.csv(arguments[1], stringsAsFactors = TRUE)
formula <- as.formula(arguments[2])
run <- function() if (arguments[3] == "gaussian") lmer(formula, table) else glmer(formula, table, arguments[3])
cat(system.time(model <- run())[["elapsed"]], "\n")
components <- as.data.frame(VarCorr(model))
cat(sprintf("%s %.10g\n", sub("^Residual$", "(residual)", components$grp), components$vcov), sep = "")
