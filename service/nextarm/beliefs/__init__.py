"""What each campaign is believed to earn. Evidence and a time go in, and arms come out.

An outcome is `evidence`, which a `memory` adds up and fades. `arms.believe` joins that with the
`priors`: `clicks` and `costs` are the paper's models, `funnel` and `orders` turn clicks into the
objective, `curve` lets returns fall with a day's spend, and `delays` allows for late outcomes.

Everything is on columns, with a row for each campaign. Times are seconds since 1970.
"""
