"""Prints the test that belongs to a seed: the number of cities, then the x and y of each."""
import random
import sys

rng = random.Random(int(sys.argv[1]))
n = 80 + int(rng.random() * 41)
print(n)
for _ in range(n):
    print(int(rng.random() * 1000), int(rng.random() * 1000))
