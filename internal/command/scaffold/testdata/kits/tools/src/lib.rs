pub struct Test {
    pub capacity: u64,
    pub weights: Vec<u64>,
}

impl Test {
    pub fn generate(seed: u64) -> Test {
        let mut state = seed;
        let mut below = |n: u64| {
            state = state.wrapping_add(0x9e3779b97f4a7c15);
            ((state ^ state >> 31).wrapping_mul(0xd6e8feb86659fd93) >> 32) % n
        };
        let n = 20 + below(40);
        Test { capacity: 10 * n, weights: (0..n).map(|_| 1 + below(100)).collect() }
    }

    pub fn parse(text: &str) -> Test {
        let numbers: Vec<u64> = text.split_whitespace().map(|word| word.parse().unwrap()).collect();
        Test { capacity: numbers[1], weights: numbers[2..].to_vec() }
    }

    pub fn heading(&self) -> String {
        format!("{} {}\n", self.weights.len(), self.capacity)
    }

    pub fn score(&self, answer: &str) -> Result<u64, String> {
        let choices: Vec<&str> = answer.split_whitespace().collect();
        if choices.len() != self.weights.len() {
            return Err(format!("Wrong number of choices: {}", choices.len()));
        }
        let load = self.weights.iter().zip(choices).filter(|(_, choice)| *choice == "1").map(|(weight, _)| weight).sum();
        if load > self.capacity {
            return Err(format!("Overloaded by {}", load - self.capacity));
        }
        Ok(load)
    }
}
