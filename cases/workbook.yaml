# Priced straight from a cedent's workbook. The cedent and all its figures are made up.
version: 2
name: Commercial fire, 2027
currency: EUR
year: 2027
premium: 19.5m
loss_ratio: 55%
curve: Y3

layers:
  - {name: First, priority: 500k, cover: 1.5m, reinstatements: {count: 4, rate: 0%}}
  - {name: Second, priority: 2m, cover: 8m, reinstatements: [100%]}

loadings: {brokerage: 10%, expenses: 4%, sd: 8%}

indices:
  claims: {2022: 100, 2023: 106, 2024: 110, 2025: 113, 2026: 116, 2027: 119}

experience:
  reporting_threshold: 300k
  observed: {2026: 75%}

profiles: {file: submission.xlsx, sheet: Profile *}
claims: {file: submission.xlsx, sheet: Large losses}
