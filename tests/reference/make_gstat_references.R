# Writes the gstat_*.csv and nlme_*.csv files. Run from this folder with gstat 2.1, sp and nlme.
suppressMessages({library(sp); library(gstat); library(nlme)})
table <- read.csv("../../examples/data/uganda_stations.csv")
table <- transform(table, x = easting, y = northing, error = stdev)
stations <- table
coordinates(stations) <- ~x + y
out <- read.csv("uganda_kriging.csv")[c("x", "y")]
out$elevation <- 1200 + 400 * sin(out$x / 1e5) * cos(out$y / 7e4)
out$lat <- out$y / 110600
targets <- out
coordinates(targets) <- ~x + y

spherical <- vgm(0.098, "Sph", 185500, 0.02)
add <- function(name, formula = ws50 ~ 1, model = spherical, ...) {
  result <- krige(formula, stations, targets, model, debug.level = 0, ...)
  out[[name]] <<- result$var1.pred
  out[[paste0(name, "_se")]] <<- sqrt(result$var1.var)
}
add("drift", ws50 ~ elevation + lat)
add("gaussian", model = vgm(0.098, "Gau", 185500 / sqrt(3), 0.02))
add("linear", model = vgm(0.098, "Lin", 185500, 0.02))
add("matern32", model = vgm(0.098, "Mat", 185500 / 4.743865, 0.02, kappa = 1.5))
add("matern52", model = vgm(0.098, "Mat", 185500 / 5.918649, 0.02, kappa = 2.5))
add("radius", maxdist = 120000, nmin = 3)
add("aniso8", model = vgm(0.098, "Exp", 100000, 0.02, anis = c(30, 0.5)), nmax = 8)
add("errors", weights = 1 / table$error^2)
out$idw3_8 <- idw(ws50 ~ 1, stations, targets, idp = 3, nmax = 8, debug.level = 0)$var1.pred
write.csv(signif(out, 12), "gstat_kriging.csv", row.names = FALSE)

lags <- function(name, formula = ws50 ~ 1, ...) {
  found <- variogram(formula, stations, width = 34100, cutoff = 341000, ...)
  data.frame(case = name, direction = found$dir.hor, pairs = found$np, dist_km = found$dist / 1000, gamma = found$gamma)
}
write.csv(rbind(lags("directional", alpha = c(0, 45, 90, 135)), lags("cressie", cressie = TRUE),
                lags("residuals", ws50 ~ elevation + lat)), "gstat_lags.csv", row.names = FALSE)

fitted <- variogram(ws50 ~ 1, stations, width = 34100, cutoff = 682000)
fit <- fit.variogram(fitted, vgm(0.098, "Exp", 100000, 0.02), fit.ranges = FALSE)
write.csv(data.frame(nugget = fit$psill[1], sill = sum(fit$psill), range_km = 300), "gstat_wls.csv", row.names = FALSE)

model <- gls(ws50 ~ elevation, table, corGaus(c(150000, 0.2), ~x + y, nugget = TRUE), method = "REML")
shape <- coef(model$modelStruct$corStruct, unconstrained = FALSE)
tests <- summary(model)$tTable
write.csv(data.frame(nugget = shape[[2]] * model$sigma^2, sill = model$sigma^2, range_km = shape[[1]] * sqrt(3) / 1000,
                     coef = tests[, 1], std_err = tests[, 2], t = tests[, 3], p = tests[, 4]),
          "nlme_reml.csv", row.names = FALSE)
