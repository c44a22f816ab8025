"""Plans whose later works follow the ratings: budget plans and rolling programmes, on one model.

Each bridge is a Markov decision process, and the bridges are tied only by money and by limits on shares.
Pricing those ties gives a lower bound and a policy: see Adelman and Mersereau, "Relaxations of weakly coupled
stochastic dynamic programs", Operations Research 56 (2008).

There are n bridges in C cohorts and U units, S states, K ratings, O options of which 0 is to do nothing, R
budgets, L limits and J parts of the penalty. Condition counts for H years, works fall in the first T, and
those of the first F, the firm years, are named today, as one of N schedules. Years count from 0.
"""
