// Anneals a toy problem: the shortest round trip through some cities.
use std::time::Instant;

// quench:begin
// quench:end

/// The toy stops early, so that trying quench is quick. With 0 it searches for as long as it may.
const MOVES: u64 = 100_000;

/// The SplitMix64 generator.
struct Random(u64);

impl Random {
    /// Returns a number from 0 up to 1.
    fn uniform(&mut self) -> f64 {
        self.0 = self.0.wrapping_add(0x9e3779b97f4a7c15);
        let z = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58476d1ce4e5b9);
        let z = (z ^ (z >> 27)).wrapping_mul(0x94d049bb133111eb);
        ((z ^ (z >> 31)) >> 11) as f64 / (1u64 << 53) as f64
    }

    fn below(&mut self, n: usize) -> usize {
        (self.uniform() * n as f64) as usize
    }
}

fn main() {
    let start = Instant::now();
    let test = std::io::read_to_string(std::io::stdin()).unwrap();
    let numbers: Vec<f64> = test.split_whitespace().map(|word| word.parse().unwrap()).collect();
    let n = numbers[0] as usize;
    let cities: Vec<&[f64]> = numbers[1..].chunks(2).collect();
    let mut tour: Vec<usize> = (0..n).collect();

    let mut random = Random(Seed as u64);
    let mut temperature = StartTemp;
    for step in (0u64..).take_while(|_| n > 3) {
        if step % 256 == 0 {
            // A tenth of the time is held back for starting and printing.
            let time_used = start.elapsed().as_secs_f64() / (0.9 * TimeLimit);
            let progress = time_used.max(if MOVES > 0 { step as f64 / MOVES as f64 } else { 0.0 });
            if progress >= 1.0 {
                break;
            }
            temperature = StartTemp * (EndTemp / StartTemp).powf(progress);
        }
        // The way between the cities at two places of the tour.
        let way = |i: usize, j: usize| {
            let (a, b) = (cities[tour[i % n]], cities[tour[j % n]]);
            (a[0] - b[0]).hypot(a[1] - b[1])
        };
        let span = 1 + random.below((MaxSpan as usize).min(n - 2));
        let i = random.below(n - span);
        let (before, j) = (i + n - 1, i + span);
        let reverse = span == 1 || random.uniform() < ReverseShare;
        let mut change = way(before, j) + way(i, j + 1) - way(before, i) - way(j, j + 1);
        if !reverse {
            change += way(j, i + 1) + way(j - 1, i) - way(i, i + 1) - way(j - 1, j);
        }
        if change > -temperature * (1.0 - random.uniform()).ln() {
            continue;
        }
        if reverse {
            tour[i..=j].reverse();
        } else {
            tour.swap(i, j);
        }
    }
    let answer: Vec<String> = tour.iter().map(|city| city.to_string()).collect();
    println!("{}", answer.join(" "));
}
