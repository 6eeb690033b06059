// Package game holds the rules of AtCoder Heuristic Contest 058, in exact arithmetic.
//
// There is a machine of each kind at each level. It has a count, which starts at 1, and a power, which starts at 0.
// The player starts with one apple, and in each turn may buy one more power for one machine, at its price times the
// new power. Then each machine of level 0 makes yield × count × power apples, and each higher one adds count × power
// to the count of its kind one level down. The score is 100,000 × log₂ of the final apples.
package game

import (
	"fmt"
	"math"
	"math/big"
)

// The sizes of every test.
const (
	Kinds  = 10
	Levels = 4
	Turns  = 500
)

// A Kind is a number below Kinds.
type Kind uint8

// A Machine is a kind and a level.
type Machine uint8

// Wait stands in a plan for a turn without a purchase. All machines are below it.
const Wait Machine = Kinds * Levels

// At returns the machine of kind k at a level.
func (k Kind) At(level int) Machine { return Machine(int(k)*Levels + level) }

// Kind returns the machine's kind.
func (m Machine) Kind() Kind { return Kind(m / Levels) }

// Level returns the machine's level.
func (m Machine) Level() int { return int(m % Levels) }

// A Test gives each kind's yield and each machine's price.
type Test struct {
	Yield [Kinds]int64
	Price [Kinds * Levels]int64
}

// A Plan is an answer: what is bought in each turn.
type Plan [Turns]Machine

// Score returns the plan's score, or an error if it spends apples that it does not have.
func (t *Test) Score(plan Plan) (int, error) {
	made, apples := t.Play(plan)
	for turn, m := range plan {
		if made[turn] != m {
			return 0, fmt.Errorf("turn %d: too few apples for level %d of kind %d", turn, m.Level(), m.Kind())
		}
	}
	if apples.Sign() == 0 {
		return 0, nil
	}
	final, _ := apples.Float64()
	return int(math.Round(1e5 * math.Log2(final))), nil
}

// Play follows a plan, but waits where it cannot pay. It returns what it did, which is always valid, and the final
// apples, which can be too many for 64 bits.
func (t *Test) Play(plan Plan) (made Plan, apples *big.Int) {
	var count [Kinds * Levels]big.Int
	var power [Kinds * Levels]int64
	for m := range count {
		count[m].SetInt64(1)
	}
	apples = big.NewInt(1)
	var factor, product big.Int
	for turn, m := range plan {
		made[turn] = Wait
		if m != Wait && apples.Cmp(factor.SetInt64(t.Price[m]*(power[m]+1))) >= 0 {
			made[turn] = m
			apples.Sub(apples, &factor)
			power[m]++
		}
		for m := range Wait {
			switch {
			case power[m] == 0:
			case m.Level() == 0:
				apples.Add(apples, product.Mul(&count[m], factor.SetInt64(power[m]*t.Yield[m.Kind()])))
			default:
				count[m-1].Add(&count[m-1], product.Mul(&count[m], factor.SetInt64(power[m])))
			}
		}
	}
	return made, apples
}
