//! gen SEEDS writes in/0000.txt and so on, one for each line.
use std::fs;

fn main() {
    let seeds = fs::read_to_string(std::env::args().nth(1).unwrap()).unwrap();
    fs::create_dir_all("in").unwrap();
    for (line, seed) in seeds.lines().enumerate() {
        let test = tools::Test::generate(seed.parse().unwrap());
        let weights: String = test.weights.iter().map(|weight| format!("{weight}\n")).collect();
        fs::write(format!("in/{line:04}.txt"), test.heading() + &weights).unwrap();
    }
}
