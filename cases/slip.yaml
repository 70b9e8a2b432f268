# A broker's slip with a price on every layer. The cedent and all its figures are made up.
version: 2
name: Fire per risk, as offered
currency: EUR
year: 2027
premium: 60m

indices: {claims: 3%}
experience:
  reporting_threshold: 700k
  premiums: {2021: 48m, 2022: 50m, 2023: 52m, 2024: 54m, 2025: 56m, 2026: 58m}
claims:
  - {date: 2021-02-11, amount: 1.25m}
  - {date: 2021-06-30, amount: 2.4m}
  - {date: 2021-10-19, amount: 910k}
  - {date: 2022-01-08, amount: 1.6m}
  - {date: 2022-05-23, amount: 780k}
  - {date: 2022-11-02, amount: 4.3m}
  - {date: 2023-03-15, amount: 1.1m}
  - {date: 2023-08-04, amount: 2.9m, event: Hail}
  - {date: 2023-08-04, amount: 2.1m, event: Hail}
  - {date: 2023-08-04, amount: 1.7m, event: Hail}
  - {date: 2024-04-27, amount: 950k}
  - {date: 2024-09-12, amount: 1.35m}
  - {date: 2025-02-20, amount: 7.2m}
  - {date: 2025-07-07, amount: 1.05m}
  - {date: 2025-12-01, amount: 1.5m}
  - {date: 2026-03-18, amount: 860k}
  - {date: 2026-06-09, amount: 1.9m}
  - {date: 2026-10-25, amount: 1.2m}

loadings: {brokerage: 10%, expenses: 3%, cost_of_capital: 5%}

layers:
  - name: First
    priority: 1m
    cover: 1m
    event_limit: 2m
    swing: {load: 100/75, minimum: 2%, maximum: 6%}
  - name: Second
    priority: 2m
    cover: 3m
    reinstatements: {count: 2, rate: 100%, pro_rata_time: true}
    offered: {rate: 2.5%}
    profit_commission: {share: 15%, expenses: 20%}
  - name: Third
    priority: 5m
    cover: 5m
    reinstatements: [100%]
    offered: {rol: 14%}
    no_claims_bonus: 10%
