# The first instance in section 6 of Jeong and Min (2024): two arms about which nothing is known.
# A play is one impression. It is small enough for `optimal` to solve exactly.
id: two-arms
name: Two arms
budget: 2000
campaigns:
  - id: arm-1
    reward: {model: binomial}
    cost: 10
  - id: arm-2
    reward: {model: binomial}
    cost: 20
