# The second instance in section 6 of Jeong and Min (2024): five arms about which nothing is known.
# The paper's text gives no budget for it, so this is the budget of the first.
id: five-arms
name: Five arms
budget: 2000
campaigns:
  - id: arm-1
    reward: {model: binomial}
    cost: 2
  - id: arm-2
    reward: {model: binomial}
    cost: 3
  - id: arm-3
    reward: {model: binomial}
    cost: 10
  - id: arm-4
    reward: {model: binomial}
    cost: 19
  - id: arm-5
    reward: {model: binomial}
    cost: 20
