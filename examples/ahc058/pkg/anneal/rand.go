// Package anneal holds what simulated annealing needs whatever the problem: random numbers,
// the rule for accepting a move, cooling schedules and time budgets.
package anneal

import "math/bits"

// Rand is the wyrand generator: one multiplication a draw. Any value is a good seed.
// A 32-bit machine draws another sequence, as it has no quick way to multiply so wide.
type Rand uint64

// Bits is one draw. Its methods read only the low 16 bits,
// so b, b>>16, b>>32 and b>>48 serve as four independent numbers.
type Bits uint64

// Next returns 64 random bits.
func (r *Rand) Next() Bits {
	*r += 0xa0761d6478bd642f
	if bits.UintSize == 32 {
		return Bits(*r).scramble()
	}
	hi, lo := bits.Mul64(uint64(*r), uint64(*r)^0xe7037ed1a0b428db)
	return Bits(hi ^ lo)
}

// scramble mixes a counter as SplitMix does, but shifts by whole words, which a 32-bit machine gets for nothing.
func (b Bits) scramble() Bits {
	const odd = 0xd6e8feb86659fd93
	b = (b ^ b>>32) * odd
	b = (b ^ b>>32) * odd
	return b ^ b>>32
}

// Intn returns a number from 0 to n-1, for n below 2³². Where n is small, Below gets four from one draw.
func (r *Rand) Intn(n int) int { return int(uint64(uint32(r.Next())) * uint64(uint32(n)) >> 32) }

// Float64 returns a number from 0 up to but not including 1, in steps of 2⁻³¹.
func (r *Rand) Float64() float64 { return float64(int32(uint32(r.Next())>>1)) / (1 << 31) }

// Round rounds x up or down at random, so that the mean of the result is x, which must not be negative.
func (r *Rand) Round(x float64) int { return int(x + float64(uint16(r.Next()))/(1<<16)) }

// Below returns a number from 0 to n-1, for n up to 65536.
func (b Bits) Below(n int) int { return int(uint32(uint16(b)) * uint32(n) >> 16) }

// Odds is a probability in the form that Bits tests fastest.
type Odds uint32

// Chance returns the odds of probability p.
func Chance(p float64) Odds { return Odds(p * (1 << 16)) }

// Hit is true with the given odds.
func (b Bits) Hit(o Odds) bool { return Odds(uint16(b)) < o }
