"""The YAML case: located loader, Pydantic models and cross-checks."""
