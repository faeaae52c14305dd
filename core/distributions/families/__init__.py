"""The families of distributions. `registry` lists them."""
