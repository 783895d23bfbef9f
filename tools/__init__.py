"""Programs that write the tables which the package ships. `make tables` runs them."""
