//! tester COMMAND < IN > OUT shows the solver a crate only once it has chosen for the one before.
//! It prints more figures after the score. On a wrong answer it prints no score, kills the solver and exits with 0.
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Command, Stdio};

fn main() {
    let mut text = String::new();
    std::io::stdin().read_to_string(&mut text).unwrap();
    let test = tools::Test::parse(&text);
    let mut solver = Command::new(std::env::args().nth(1).unwrap()).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let (mut questions, mut replies) = (solver.stdin.take().unwrap(), BufReader::new(solver.stdout.take().unwrap()));
    let mut answer = String::new();
    let _ = write!(questions, "{}", test.heading());
    for weight in &test.weights {
        let _ = writeln!(questions, "{weight}");
        replies.read_line(&mut answer).unwrap();
    }
    print!("{answer}");
    match test.score(&answer) {
        Ok(load) if solver.wait().unwrap().success() => eprintln!("Score = {load}\nCrates = {}\nRoom = {}", test.weights.len(), test.capacity - load),
        Ok(_) => std::process::exit(1),
        Err(reason) => {
            eprintln!("{reason}");
            let _ = solver.kill();
        }
    }
}
