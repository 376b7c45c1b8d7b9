# Writes policies.csv, a made-up table, and expected.csv, what R makes of it. Run it in this folder.
suppressMessages({library(survival); library(glmnet); library(MASS); library(statmod)})
set.seed(1)
n <- 150
d <- data.frame(age = round(rnorm(n, 45, 12)), load = round(rexp(n), 2), noise = round(rnorm(n), 2),
                region = sample(c("east", "north", "south"), n, TRUE), sex = sample(c("F", "M"), n, TRUE),
                weight = sample(1:3, n, TRUE), exposure = round(runif(n, 0.2, 1), 2))
score <- 0.03 * (d$age - 45) - 0.4 * d$load + 0.5 * (d$region == "north")
d$value <- round(score + rnorm(n), 2)
d$flag <- rbinom(n, 1, plogis(score))
d$claims <- rpois(n, 3 * d$exposure * exp(score))
d$amount <- round(rgamma(n, 2, 2 / exp(score)), 3)
d$premium <- d$claims * d$amount
d$time <- ceiling(10 * rexp(n, exp(score)))
d$event <- rbinom(n, 1, 0.7)
write.csv(d, "policies.csv", row.names = FALSE, quote = FALSE)

rows <- list()
add <- function(case, name, ...) rows[[length(rows) + 1]] <<- data.frame(case, name, values = apply(signif(cbind(...), 12), 1, paste, collapse = " "))
ours <- function(names) sub("^\\(Intercept\\)$", "(intercept)", gsub("(region|sex)([a-zFM])", "\\1=\\2", names))
exact <- glm.control(epsilon = 1e-14, maxit = 100)
for_glm <- function(case, label, family, dispersion = NULL, more = "") {
  fit <- glm(as.formula(paste(label, "~ age + load + region + sex", more)), family, d, weights = weight, control = exact)
  table <- coef(summary(fit, dispersion = dispersion))
  add(case, ours(rownames(table)), table)
  add(case, "deviances", fit$deviance, fit$null.deviance)
}
for_glm("squared", "value", gaussian(), more = "+ region:sex + age:sex")
for_glm("logistic", "flag", binomial())
for_glm("poisson", "claims", poisson(), more = "+ offset(log(exposure))")
for_glm("gamma", "amount", Gamma("log"))
for_glm("tweedie", "premium", tweedie(1.3, 0))
for_glm("negativeBinomial", "claims", negative.binomial(1 / 0.5), dispersion = 1, more = "+ offset(log(exposure))")
for (ties in c("efron", "breslow")) {
  fit <- coxph(Surv(time, event) ~ age + load + region + strata(sex), d, weights = weight, ties = ties, robust = FALSE, eps = 1e-11)
  add(ties, ours(names(coef(fit))), coef(summary(fit))[, -2])
  add(ties, "deviances", -2 * fit$loglik[2], -2 * fit$loglik[1])
  add(ties, "concordance", fit$concordance["concordance"])
}

x <- as.matrix(d[, c("age", "load", "noise", "exposure")])
for (kind in c("gaussian", "binomial")) {
  y <- if (kind == "gaussian") d$value else d$flag
  fit <- do.call(glmnet, list(x = x, y = y, family = kind, lambda = c(1, 0.3, 0.1, 0.06, 0.001), relax = TRUE, thresh = 1e-16))
  for (blend in c(0, 0.5, 1)) add(paste(kind, blend), c("(intercept)", colnames(x)), as.numeric(coef(fit, s = 0.06, gamma = blend)))
}
write.csv(do.call(rbind, rows), "expected.csv", row.names = FALSE, quote = FALSE)
