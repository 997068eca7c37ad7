# Six regions of the iPinYou data set, as estimated in section 6 of Jeong and Min (2024).
# A play funds one region for a day.
id: ipinyou
name: iPinYou regions
budget: 75000
campaigns:
  - id: region-1
    reward: {model: binomial, impressions: 30204, alpha: 12, beta: 14153}
    cost: 3750
  - id: region-2
    reward: {model: binomial, impressions: 55965, alpha: 22, beta: 22950}
    cost: 7200
  - id: region-3
    reward: {model: binomial, impressions: 120485, alpha: 25, beta: 28968}
    cost: 15000
  - id: region-4
    reward: {model: binomial, impressions: 105148, alpha: 34, beta: 44244}
    cost: 12750
  - id: region-5
    reward: {model: binomial, impressions: 22952, alpha: 17, beta: 20977}
    cost: 2700
  - id: region-6
    reward: {model: binomial, impressions: 29847, alpha: 20, beta: 22559}
    cost: 3300
