//! vis IN OUT exits with 0 whatever the answer, and gives its reason after the score.
use std::fs;

fn main() {
    let texts: Vec<String> = std::env::args().skip(1).map(|path| fs::read_to_string(path).unwrap()).collect();
    let verdict = tools::Test::parse(&texts[0]).score(&texts[1]);
    let load = *verdict.as_ref().unwrap_or(&0);
    println!("Score = {load}");
    if let Err(reason) = verdict {
        println!("{reason}");
    }
    fs::write("vis.html", format!("<html><body><p>a load of {load}</p></body></html>")).unwrap();
}
