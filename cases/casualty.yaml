# A made-up liability book whose policy limits drift upwards. No figure here is real.
version: 2
name: General liability, 2027
currency: USD
year: 2027
premium: 24m

layers:
  - {name: First, priority: 1m, cover: 1m, aad: 500k, reinstatements: {count: 6, rate: 0%}}
  - {name: Second, priority: 2m, cover: 3m, reinstatements: [100%, 100%]}

alae: {treatment: pro_rata, ratio: 8%}
loadings: {brokerage: 10%, expenses: 3%, sd: 10%}

indices:
  claims: {2022: 100, 2023: 105, 2024: 110.3, 2025: 115.8, 2026: 121.6, 2027: 127.6}

segments:
  premises:
    loss_ratio: 60%
    curve:
      mixed_exponential: {means: [10k, 100k, 800k, 4m], weights: [80%, 16%, 3.5%, 0.5%]}
      year: 2025
  products:
    loss_ratio: 65%
    curve:
      mixed_exponential: {means: [20k, 200k, 1.2m, 5m], weights: [70%, 23%, 6%, 1%]}
      year: 2025

experience:
  reporting_threshold: 700k
  development: {2024: 1.05, 2025: 1.15, 2026: 1.3}

profiles:
  columns: [year, segment, limit, premium]
  rows:
    - [2022, premises, 1m, 8.40m]
    - [2022, premises, 2m, 2.88m]
    - [2022, premises, 5m, 0.72m]
    - [2022, products, 1m, 4.20m]
    - [2022, products, 2m, 1.44m]
    - [2022, products, 5m, 0.36m]
    - [2023, premises, 1m, 8.27m]
    - [2023, premises, 2m, 3.37m]
    - [2023, premises, 5m, 1.08m]
    - [2023, products, 1m, 4.13m]
    - [2023, products, 2m, 1.69m]
    - [2023, products, 5m, 0.54m]
    - [2024, premises, 1m, 8.09m]
    - [2024, premises, 2m, 3.91m]
    - [2024, premises, 5m, 1.48m]
    - [2024, products, 1m, 4.04m]
    - [2024, products, 2m, 1.96m]
    - [2024, products, 5m, 0.74m]
    - [2025, premises, 1m, 7.86m]
    - [2025, premises, 2m, 4.50m]
    - [2025, premises, 5m, 1.93m]
    - [2025, products, 1m, 3.93m]
    - [2025, products, 2m, 2.25m]
    - [2025, products, 5m, 0.96m]
    - [2026, premises, 1m, 7.57m]
    - [2026, premises, 2m, 5.15m]
    - [2026, premises, 5m, 2.42m]
    - [2026, products, 1m, 3.79m]
    - [2026, products, 2m, 2.58m]
    - [2026, products, 5m, 1.21m]

claims:
  columns: [year, amount, limit]
  rows:
    - [2022, 1_000_000, 1m]
    - [2022, 2_000_000, 2m]
    - [2022, 1_166_000, 2m]
    - [2023, 1_000_000, 1m]
    - [2023, 2_819_000, 5m]
    - [2023, 1_000_000, 1m]
    - [2023, 1_000_000, 1m]
    - [2023,   928_000, 1m]
    - [2024, 1_000_000, 1m]
    - [2024, 1_000_000, 1m]
    - [2024,   770_000, 1m]
    - [2024, 1_377_000, 2m]
    - [2024, 1_000_000, 1m]
    - [2024, 1_000_000, 1m]
    - [2024, 2_000_000, 2m]
    - [2025, 1_000_000, 1m]
    - [2025, 1_000_000, 1m]
    - [2025, 1_000_000, 1m]
    - [2025,   979_000, 1m]
    - [2025,   777_000, 5m]
    - [2026, 1_000_000, 1m]
    - [2026, 1_000_000, 1m]
    - [2026,   752_000, 1m]
    - [2026, 1_000_000, 1m]
    - [2026, 1_000_000, 1m]
    - [2026,   948_000, 1m]
    - [2026,   899_000, 1m]
    - [2026,   781_000, 2m]
