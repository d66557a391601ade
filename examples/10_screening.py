"""Rank the database as entrainers for benzene and cyclohexane, which boil within 1 K."""

from concurrent.futures import ProcessPoolExecutor

from thermo_cosmosac.equilibrium import screen_entrainers

if __name__ == "__main__":
    with ProcessPoolExecutor(2) as executor:
        result = screen_entrainers("benzene", "cyclohexane", T=353.15, executor=executor)

    # An entrainer must also dissolve the feed, and boil well above it.
    useful = [each for each in result.candidates if each.capacity > 0.2 and each.Tb > 420.0]
    for each in useful[:8]:
        print(f"{each.name:30} selectivity {each.selectivity:4.1f}  capacity {each.capacity:.2f}")
