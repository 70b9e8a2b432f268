# A made-up motor liability treaty, priced from a triangle of large claims. No figure here is real.
version: 2
name: Motor liability, 2027
currency: EUR
year: 2027
premium: 158m

layers:
  - {name: First, priority: 1.25m, cover: 1.25m, aad: 1m, index_clause: full}
  - {name: Second, priority: 2.5m, cover: 7.5m, index_clause: {kind: severe, margin: 15%}}

payments:
  pattern: {1: 5%, 2: 15%, 4: 25%, 6: 25%, 9: 20%, 14: 10%}
  inflation: 3%
  discount: 2.5%

loadings: {brokerage: 5%, expenses: 3%, sd: 10%}

indices:
  claims: 3%

experience:
  on_level_premiums: {file: motor.xlsx, sheet: Premiums}
  reporting_threshold: 500k
  development: estimate
  age_factors:
    growth: {tail: 1.03}

claims: {file: motor.xlsx, sheet: Triangle}
