"""Recorded days: fitting demand to them, and testing the model's assumptions on them.

The paper takes the distributions p_E(k) and p_S(k) of the requests N as given. A history mostly records the accepted
D = min(N, L) of equation (1). A day on which D reached the limit L is *censored*: N was at least that. Throughout,
*dispersion* is variance over mean, which is 1 for Poisson demand.
"""
