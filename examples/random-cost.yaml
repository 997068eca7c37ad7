# The instance in appendix E of Jeong and Min (2024): a play costs 10 or 20, and each arm's chance
# of the higher cost has to be learned along with its click-through rate.
id: random-cost
name: Two arms of random cost
budget: 2000
campaigns:
  - id: arm-1
    reward: {model: binomial}
    cost: {model: two-point, low: 10, high: 20}
  - id: arm-2
    reward: {model: binomial}
    cost: {model: two-point, low: 10, high: 20}
