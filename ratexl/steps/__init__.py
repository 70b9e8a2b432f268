"""The nine steps of Desmedt et al. (2012), and the pipeline that runs them."""
