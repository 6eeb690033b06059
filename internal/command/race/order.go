package race

import (
	"crypto/sha256"
	"math/rand/v2"
	"slices"

	"quench/internal/results/result"
	"quench/internal/settings/contest"
)

// Shuffled returns the seeds in a random order that depends only on which they are and on the key.
// Folders of tests often run from small to large, and a race that stops early must have met a fair sample.
func Shuffled(seeds []contest.Seed, key string) []contest.Seed {
	seeds = slices.Sorted(slices.Values(seeds))
	random := rand.New(rand.NewChaCha8(sha256.Sum256([]byte(key))))
	random.Shuffle(len(seeds), func(i, j int) { seeds[i], seeds[j] = seeds[j], seeds[i] })
	return seeds
}

// An Order lists the heats of a race: each of some tests in turn, for one or more rounds.
type Order struct {
	tests, rounds int
	keyOf         func(test int) result.Key
}

// Listed returns the order that goes through the seeds so many times.
func Listed(seeds []contest.Seed, rounds int) Order {
	return Order{len(seeds), rounds, func(test int) result.Key { return result.Key{Seed: seeds[test]} }}
}

// Keyed returns the order that takes each seed's repeats as they are listed.
func Keyed(keys []result.Key) Order {
	return Order{len(keys), 1, func(test int) result.Key { return keys[test] }}
}

// Consecutive returns the order that takes count seeds once each, from the first upwards.
func Consecutive(first contest.Seed, count int) Order {
	return Order{count, 1, func(test int) result.Key { return result.Key{Seed: first + contest.Seed(test)} }}
}

func (o Order) heats() int { return o.tests * o.rounds }

func (o Order) key(heat int) result.Key { return o.keyOf(heat % o.tests) }

// sides returns the sides in the order in which they start. Going first may be an advantage or
// a handicap, so it alternates from test to test, and on each test from round to round.
func (o Order) sides(heat int) [2]Side {
	if test, round := heat%o.tests, heat/o.tests; (test+round)%2 == 1 {
		return [2]Side{Challenger, Defender}
	}
	return [2]Side{Defender, Challenger}
}
