"""Writes the Matern fixture: python3 matern.py > matern.csv"""
import mpmath as mp

mp.mp.dps = 60
ORDERS = [0.01, 0.1, 0.3, 0.5, 0.75, 0.999999, 1, 1.000001, 1.5, 2, 2.5, 3.7, 7.5, 12, 29.5, 30.5, 100, 1000, 5000.25]
DISTANCES = [5e-324, 1e-300, 1e-100, 1e-20, 1e-9, 1e-4, 0.03, 0.4, 1, 1.7, 3.1, 4.5, 9, 20, 35, 150, 650, 4000]


def bessel_k(order, x):
    """K by upward recurrence, which is stable, since mpmath's series are slow at high orders."""
    base = mp.frac(order)
    low, high = mp.besselk(base, x), mp.besselk(base + 1, x)
    for k in range(1, int(order) + 1):
        low, high = high, low + 2 * (base + k) / x * high
    return low


print(f"# order,u,correlation: made by matern.py with mpmath {mp.__version__}")
for order in ORDERS:
    for u in DISTANCES:
        nu = mp.mpf(order)
        x = mp.sqrt(2 * nu) * mp.mpf(u)
        print(f"{order},{u},{float(2 ** (1 - nu) / mp.gamma(nu) * x**nu * bessel_k(nu, x))!r}")
