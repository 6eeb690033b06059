"""Anneals a toy problem: the shortest round trip through some cities."""
import itertools
import math
import random
import time

# quench:begin
# quench:end

# The toy stops early, so that trying quench is quick. With 0 it searches for as long as it may.
MOVES = 20_000

START = time.perf_counter()


def time_used():
    """Returns how much of the time is used, from 0 to 1. Some is held back for Python to start and to end."""
    return (time.perf_counter() - START) / max(0.9 * TimeLimit - 0.2, 0.1 * TimeLimit)


def main():
    n = int(input())
    cities = [tuple(map(float, input().split())) for _ in range(n)]
    tour = list(range(n))

    def way(i, j):
        """Returns the way between the cities at two places of the tour."""
        return math.dist(cities[tour[i]], cities[tour[j % n]])

    rng = random.Random(Seed)
    for move in itertools.count() if n > 3 else []:
        if move % 256 == 0:
            progress = max(time_used(), move / MOVES if MOVES else 0)
            if progress >= 1:
                break
            temperature = StartTemp * (EndTemp / StartTemp) ** progress
        span = rng.randint(1, min(MaxSpan, n - 2))
        i = rng.randrange(n - span)
        j = i + span
        reverse = span == 1 or rng.random() < ReverseShare
        change = way(i - 1, j) + way(i, j + 1) - way(i - 1, i) - way(j, j + 1)
        if not reverse:
            change += way(j, i + 1) + way(j - 1, i) - way(i, i + 1) - way(j - 1, j)
        if change > -temperature * math.log(1 - rng.random()):
            continue
        if reverse:
            tour[i : j + 1] = reversed(tour[i : j + 1])
        else:
            tour[i], tour[j] = tour[j], tour[i]
    print(*tour)


main()
