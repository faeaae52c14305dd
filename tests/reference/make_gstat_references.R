# Writes the gstat_*.csv files. Run from this folder with gstat 2.1 and sp.
suppressMessages({library(sp); library(gstat)})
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

# Two ranges at which a structure ends, and one that never does.
nested <- vgm(0.04, "Sph", 90000, 0.01, anis = c(30, 0.6))
nested <- vgm(0.05, "Sph", 260000, anis = c(30, 0.6), add.to = nested)
nested <- vgm(0.03, "Exp", 600000 / 3, anis = c(30, 0.6), add.to = nested)
add("nested", model = nested)
add("nested8", model = nested, nmax = 8)
add("nested_drift", ws50 ~ elevation + lat, model = nested)

# Logarithms, whose errors are the relative errors. The unbiased way back needs the variance of the
# prediction, and so the weights: those of a station are the prediction of a field that is 1 there alone.
of_logs <- vgm(0.008, "Sph", 185500, 0.002)
relative <- table$error / table$ws50
krige_logs <- function(values) {
  stations$z <- values
  krige(z ~ 1, stations, targets, of_logs, weights = 1 / relative^2, debug.level = 0)
}
logs <- krige_logs(log(table$ws50))
weights <- apply(diag(nrow(table)), 2, function(unit) krige_logs(unit)$var1.pred)
among <- variogramLine(of_logs, dist_vector = spDists(stations), covariance = TRUE) + diag(relative^2)
out$log <- exp(logs$var1.pred + (sum(of_logs$psill) - rowSums((weights %*% among) * weights)) / 2)
out$log_se <- out$log * sqrt(expm1(logs$var1.var))

out$idw3_8 <- idw(ws50 ~ 1, stations, targets, idp = 3, nmax = 8, debug.level = 0)$var1.pred
write.csv(signif(out, 12), "gstat_kriging.csv", row.names = FALSE)

# krige.cv cannot leave out a station's weight with the station, so that case has its own loop.
with_errors <- do.call(rbind, lapply(seq_len(nrow(table)), function(row) {
  krige(ws50 ~ 1, stations[-row, ], stations[row, ], spherical, weights = 1 / table$error[-row]^2, debug.level = 0)@data
}))
crossed <- krige.cv(ws50 ~ 1, stations, nested, verbose = FALSE)
crossed8 <- krige.cv(ws50 ~ 1, stations, nested, nmax = 8, verbose = FALSE)
write.csv(signif(data.frame(
  errors = with_errors$var1.pred,
  errors_reduced = (with_errors$var1.pred - table$ws50) / sqrt(with_errors$var1.var + table$error^2),
  nested = crossed$var1.pred, nested_reduced = -crossed$zscore,
  nested8 = crossed8$var1.pred, nested8_reduced = -crossed8$zscore
), 12), "gstat_leave_one_out.csv", row.names = FALSE)

along <- variogramLine(nested, dist_vector = c(20, 80, 150, 400) * 1000, dir = c(sin(pi * 75 / 180), cos(pi * 75 / 180), 0))
write.csv(signif(data.frame(direction = 75, dist_km = along$dist / 1000, gamma = along$gamma), 12),
          "gstat_nested_line.csv", row.names = FALSE)

lags <- function(name, formula = ws50 ~ 1, ...) {
  found <- variogram(formula, stations, width = 34100, cutoff = 341000, ...)
  data.frame(case = name, direction = found$dir.hor, pairs = found$np, dist_km = found$dist / 1000, gamma = found$gamma)
}
write.csv(rbind(lags("directional", alpha = c(0, 45, 90, 135)), lags("cressie", cressie = TRUE),
                lags("residuals", ws50 ~ elevation + lat)), "gstat_lags.csv", row.names = FALSE)

fitted <- variogram(ws50 ~ 1, stations, width = 34100, cutoff = 682000)
fit <- fit.variogram(fitted, vgm(0.098, "Exp", 100000, 0.02), fit.ranges = FALSE)
write.csv(data.frame(nugget = fit$psill[1], sill = sum(fit$psill), range_km = 300), "gstat_wls.csv", row.names = FALSE)

# Half the stations' own errors, which add their mean square to every lag.
fitted$gamma <- fitted$gamma - mean((table$error / 2)^2)
fit <- fit.variogram(fitted, vgm(0.098, "Exp", 100000, 0.02), fit.ranges = FALSE)
write.csv(data.frame(nugget = fit$psill[1], sill = sum(fit$psill), range_km = 300), "gstat_wls_errors.csv", row.names = FALSE)
