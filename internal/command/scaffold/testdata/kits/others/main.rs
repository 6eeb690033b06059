// quench:begin
// quench:end
fn main() {
    let lines = std::io::stdin().lines();
    let mut numbers = lines.flat_map(|line| line.unwrap().split_whitespace().map(|word| word.parse().unwrap()).collect::<Vec<i64>>());
    let (n, mut room) = (numbers.next().unwrap(), numbers.next().unwrap());
    for weight in numbers.take(n as usize) {
        let load = (weight + Margin <= room) as i64;
        room -= load * weight;
        println!("{load}");
    }
}
