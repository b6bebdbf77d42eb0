# Compile and fit aspm.cpp to the tables in the working folder; write estimates and CPU times.
suppressMessages(library(TMB))
cpu <- function(work) sum(system.time(work)[c("user.self", "sys.self", "user.child", "sys.child")])
table <- function(name) unname(as.matrix(read.csv(paste0(name, ".csv"), header = FALSE)))

compiling <- cpu(compile("aspm.cpp", "-O2"))
dyn.load(dynlib("aspm"))
vectors <- c("index", "seen", "mortality", "weight", "spawning")
data <- c(
  list(catches = table("catches"), selectivity = table("selectivity")),
  sapply(vectors, function(name) c(table(name)), simplify = FALSE),
  list(steepness = 0.8, rho = 0, bias_correction = 0, closed_form = 1)
)
start <- list(
  log_b0 = log(3e6), log_sigma_r = log(0.2), log_sigma_index = log(0.15), log_q = -4,
  deviations = numeric(nrow(data$catches))
)
fixed <- function(...) sapply(c(...), function(name) factor(NA), simplify = FALSE)
map <- fixed("log_sigma_r", "log_sigma_index", "log_q")
seconds <- numeric(c(table("repeats")))
for (i in seq_along(seconds)) seconds[i] <- cpu({
  model <- MakeADFun(data, start, map, DLL = "aspm", silent = TRUE)
  best <- nlminb(model$par, model$fn, model$gr, control = list(iter.max = 1000, eval.max = 2000))
})
fitting <- median(seconds)
error <- sqrt(solve(model$he(best$par))[1, 1])
found <- c(compiling, fitting, best$objective, exp(best$par[1]), error, model$report(best$par)$spawners)
write(format(found, digits = 15), "found.txt")

# By marginal likelihood. TMB's objective has a term in log(2 pi) for each random effect.
marginal <- function(name, map, ...) {
  data <- modifyList(data, list(closed_form = 0, ...))
  seconds <- cpu({
    random <- c("deviations", "log_q")
    model <- MakeADFun(data, start, map, random = random, DLL = "aspm", silent = TRUE)
    best <- nlminb(model$par, model$fn, model$gr)
    report <- summary(sdreport(model))
  })
  # The profile's rise at one end of fishschool's interval. A whole tmbprofile takes minutes.
  optimum <- model$env$last.par.best
  rise <- function(held, end) {
    free <- names(best$par) != held
    par <- best$par
    model$env$last.par.best <- optimum
    for (place in seq(par[!free], log(end), length.out = 6)[-1]) {  # so that the catch can be taken
      model$env$value.best <- Inf
      par[!free] <- place
      model$fn(par)
    }
    value <- function(x) model$fn(replace(par, free, x))
    slope <- function(x) model$gr(replace(par, free, x))[free]
    found <- nlminb(par[free], value, slope, scale = 20, control = list(rel.tol = 1e-6))
    found$objective - best$objective
  }
  rises <- mapply(rise, rep(c("log_b0", "log_sigma_r"), each = 2), c(table(name)))
  rows <- report[c("log_b0", "log_sigma_r", "log_last"), ]
  objective <- best$objective + (nrow(data$catches) + 1) * log(2 * pi) / 2
  found <- c(seconds, objective, rbind(exp(rows[, 1]), rows[, 2]), rises)
  write(format(found, digits = 15), paste0(name, ".txt"), ncolumns = 1)
}
marginal("plain", fixed("log_sigma_index"))
marginal("full", list(), rho = 0.3, bias_correction = 1)
