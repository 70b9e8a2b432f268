"""Annual terms, the annual loss distribution, loadings and simulation."""
