# Writes spells.csv, a made-up table of start-stop times, and spells-expected.csv, what R makes of it. Run it in this folder.
suppressMessages({library(survival); library(glmnet)})
set.seed(2)
spells <- list()
for (id in 1:80) {
  person <- data.frame(id, age = round(rnorm(1, 60, 10)), site = sample(c("east", "west"), 1), weight = sample(1:3, 1))
  start <- sample(0:6, 1)
  for (spell in 1:4) {
    dose <- round(rexp(1) + start / 10, 2)
    wait <- ceiling(rexp(1, 0.05 * exp(0.04 * (person$age - 60) + 0.5 * dose)))
    stop <- start + min(wait, sample(2:8, 1))
    dead <- stop == start + wait
    spells[[length(spells) + 1]] <- cbind(person, dose, noise = round(rnorm(1), 2), start, stop, status = if (dead) "Dead" else "Alive")
    if (dead) break
    start <- stop
  }
}
d <- do.call(rbind, spells)
write.csv(d, "spells.csv", row.names = FALSE, quote = FALSE)

rows <- list()
add <- function(case, name, values) rows[[length(rows) + 1]] <<- data.frame(case, name, values = paste(signif(values, 13), collapse = " "))
model <- Surv(start, stop, status == "Dead") ~ age + dose + strata(site)
for (ties in c("efron", "breslow")) {
  refit <- function(...) coxph(model, d, weights = weight, ties = ties, eps = 1e-11, model = TRUE, ...)
  fit <- refit(robust = FALSE)
  add(ties, "coefficients", coef(fit))
  add(ties, "classical", sqrt(diag(vcov(fit))))
  influence <- residuals(fit, "dfbeta", weighted = TRUE)
  add(ties, "robust", sqrt(colSums(influence^2)))
  add(ties, "clustered", sqrt(diag(vcov(coxph(model, d, weights = weight, ties = ties, eps = 1e-11, cluster = id)))))
  add(ties, "concordance", fit$concordance["concordance"])
  for (row in 1:6) add(ties, paste("survival", row), summary(survfit(fit, d[row, ]), times = c(0.5, 7, 12.5, 99), extend = TRUE)$surv)
  steps <- subset(basehaz(fit, centered = FALSE), grepl("west", strata))
  steps <- steps[diff(c(0, steps$hazard)) > 0, ]
  add(ties, "west times", steps$time)
  add(ties, "west hazards", steps$hazard)

  # The objective at glmnet's coefficients, with the likelihood as coxph has it.
  x <- as.matrix(d[, c("age", "dose", "noise")])
  y <- Surv(d$start, d$stop, d$status == "Dead")
  lambda <- c(0.1, 0.03, 0.003)
  path <- glmnet(x, y, "cox", lambda = lambda, cox.ties = ties, control = list(thresh = 1e-16))
  add(ties, "lasso", sapply(seq_along(lambda), function(k) {
    score <- drop(x %*% path$beta[, k])
    penalty <- sum(abs(path$beta[, k]) * sqrt(colMeans(scale(x, scale = FALSE)^2)))
    -coxph(y ~ offset(score), ties = ties)$loglik / nrow(x) + lambda[k] * penalty
  }))
}
write.csv(do.call(rbind, rows), "spells-expected.csv", row.names = FALSE, quote = FALSE)
