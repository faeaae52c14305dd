# Writes nlme_reml.csv. Run from this folder with nlme.
library(nlme)
table <- read.csv("../../examples/data/uganda_stations.csv")
table <- transform(table, x = easting, y = northing)

model <- gls(ws50 ~ elevation, table, corGaus(c(150000, 0.2), ~x + y, nugget = TRUE), method = "REML")
shape <- coef(model$modelStruct$corStruct, unconstrained = FALSE)
tests <- summary(model)$tTable
write.csv(data.frame(nugget = shape[[2]] * model$sigma^2, sill = model$sigma^2, range_km = shape[[1]] * sqrt(3) / 1000,
                     coef = tests[, 1], std_err = tests[, 2], t = tests[, 3], p = tests[, 4]),
          "nlme_reml.csv", row.names = FALSE)
