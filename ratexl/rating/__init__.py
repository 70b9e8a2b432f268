"""The equations of Desmedt et al. (2012), adjustments to claims, and the ways of selecting a rate.

Equation numbers are that paper's. Its T is the pricing year, and t a past year. Nothing here knows
of a case or words a warning: figures go in, and figures or loss models come out.
"""
