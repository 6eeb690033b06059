"""Prints the length of a round trip, or says why the answer is invalid and exits with 1."""
import math
import sys

with open(sys.argv[1]) as test, open(sys.argv[2], errors="replace") as answer:
    n, *numbers = map(int, test.read().split())
    words = answer.read().split()
if sorted(words) != sorted(map(str, range(n))):
    sys.exit(f"the answer must list each of the cities 0 to {n - 1} once")
tour = [numbers[2 * int(word) : 2 * int(word) + 2] for word in words]
print(f"Score = {sum(math.dist(tour[i - 1], tour[i]) for i in range(n)):.2f}")
