//! Seeded damage to input files, for the tests of their readers.

use fastrand::Rng;

/// `usual` rounds, times the environment's `POSTBUCKLE_FUZZ` for a longer run.
pub(crate) fn rounds(usual: usize) -> usize {
    usual * std::env::var("POSTBUCKLE_FUZZ").ok().and_then(|times| times.parse().ok()).unwrap_or(1)
}

/// `text` with a few of its words and marks removed, moved or replaced, and at times a byte too.
pub(crate) fn mutate(text: &str, random: &mut Rng) -> Vec<u8> {
    const WORDS: &str = "0|-1|1|2|0.5|1e-9|1e9|1e29|-1e29|1e-29|1e308|1e999|999999999|\
        18446744073709551616|1,234|1.234|NaN|null|true|[]|{}|\"\"|\"|\\|,|;|:|\t|\n|\r|[|]|{|}|\
        //|/*|*/|#|.|é|−|\u{a0}|\u{feff}|\u{1f600}";
    let words: Vec<&str> = WORDS.split('|').collect();
    let is_mark = |c: char| " \n\t,;:[]{}".contains(c);
    let halves = text.split_inclusive(is_mark).flat_map(|piece| {
        let (word, mark) = piece.split_at(piece.trim_end_matches(is_mark).len());
        [word, mark]
    });
    let mut pieces: Vec<&str> = halves.filter(|piece| !piece.is_empty()).collect();
    for _ in 0..random.usize(1..4) {
        let [here, there] = [0; 2].map(|_| random.usize(..pieces.len()));
        let word = words[random.usize(..words.len())];
        match random.u8(..8) {
            0 => pieces[here] = "",
            1 => pieces.swap(here, there),
            2 => pieces.insert(here, word),
            3 => pieces[here] = word,
            // A number for a number gets past the parser, to the checks behind it.
            _ => {
                let number = pieces[here..].iter_mut().find(|piece| piece.parse::<f64>().is_ok());
                number.into_iter().for_each(|piece| *piece = words[random.usize(..13)]);
            }
        }
    }
    let mut bytes = pieces.concat().into_bytes();
    let at = random.usize(..=bytes.len());
    match random.u8(..20) {
        0 => bytes.truncate(at),
        1 => bytes.insert(at, random.u8(..)),
        _ => {}
    }
    bytes
}
