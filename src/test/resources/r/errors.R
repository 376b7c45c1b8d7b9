# Writes errors-expected.csv: robust and clustered errors on policies.csv. Run it in this folder.
suppressMessages({library(sandwich); library(MASS)})
d <- read.csv("policies.csv")
d$firm <- d$age %% 11
d$year <- d$time %% 4
d$industry <- d$firm %% 3
exact <- glm.control(epsilon = 1e-14, maxit = 100)

rows <- list()
add <- function(case, name, ...) rows[[length(rows) + 1]] <<- data.frame(case, name, values = apply(signif(cbind(...), 12), 1, paste, collapse = " "))
ours <- function(names) sub("^\\(Intercept\\)$", "(intercept)", gsub("(region|sex)([a-zFM])", "\\1=\\2", names))
# The coefficient, its error, its p-value, its interval, and its row of the covariance matrix.
tested <- function(case, fit, covariance, freedom, absorbed = FALSE) {
  kept <- rownames(covariance)
  if (absorbed) kept <- kept[!grepl("factor|Intercept", kept)]
  beta <- coef(fit)[kept]
  error <- sqrt(diag(covariance))[kept]
  reach <- qt(0.975, freedom) * error
  add(case, ours(kept), beta, error, 2 * pt(-abs(beta / error), freedom), beta - reach, beta + reach, covariance[kept, kept, drop = FALSE])
}
by_firm <- function(fit) vcovCL(fit, cluster = d$firm, type = "HC1")

plain <- lm(value ~ age + load + region, d, weights = weight)
tested("classical", plain, vcov(plain), plain$df.residual)
tested("robust", plain, vcovHC(plain, "HC1"), plain$df.residual)
tested("clustered", plain, by_firm(plain), 10)
flags <- glm(flag ~ age + load + region, binomial(), d, weights = weight, control = exact)
tested("robust logistic", flags, vcovHC(flags, "HC1"), Inf)
amounts <- glm(amount ~ age + load + region, Gamma("log"), d, weights = weight, control = exact)
tested("clustered gamma", amounts, by_firm(amounts), 10)
counts <- glm(claims ~ age + load + region + factor(firm) + factor(year), poisson(), d, weights = weight, control = exact)
tested("absorbed poisson", counts, by_firm(counts), 10, absorbed = TRUE)
nested <- lm(value ~ factor(firm) + factor(industry) + age + load + region, d, weights = weight)
tested("nested", nested, vcov(nested, complete = FALSE), nested$df.residual, absorbed = TRUE)
women <- lm(value ~ age + load + region + factor(year), d, weights = weight, subset = sex == "F")
tested("women", women, vcovCL(women, cluster = d$firm[d$sex == "F"], type = "HC1"), length(unique(d$firm[d$sex == "F"])) - 1, absorbed = TRUE)

d$spread <- d$claims * (1 + d$time %% 3)
for (sex in c("all", "F", "M")) {
  fit <- glm.nb(spread ~ age + load + region, d[sex == "all" | d$sex == sex, ], weights = weight, control = glm.control(epsilon = 1e-12, maxit = 100))
  tested(paste("dispersion", sex), fit, vcov(fit), Inf)
  add(paste("overdispersion", sex), "overdispersion", 1 / fit$theta)
}
write.csv(do.call(rbind, rows), "errors-expected.csv", row.names = FALSE, quote = FALSE)
