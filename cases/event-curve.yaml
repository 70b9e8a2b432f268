# A made-up catastrophe loss-frequency curve, in the manner of Guggisberg (2004), figure 8.
version: 2
name: Windstorm per event
currency: EUR
year: 2027
premium: 60m

layers:
  - {name: Cat 1, priority: 10m, cover: 15m, reinstatements: [100%]}
  - {name: Cat 2, priority: 25m, cover: 50m, reinstatements: [100%], share: 40%}

loadings: {brokerage: 10%, cost_of_capital: 6%}

event_curve:
  columns: [return_period, loss]
  rows:
    - [2, 4m]
    - [5, 10m]
    - [20, 27m]
    - [100, 62m]
    - [250, 90m]
