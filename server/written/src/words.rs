//! Numbers in sentences.

/// `1 size`, `2 sizes`, `no sizes`.
pub fn plural(count: usize, noun: &str) -> String {
    match count {
        0 => format!("no {noun}s"),
        1 => format!("1 {noun}"),
        _ => format!("{count} {noun}s"),
    }
}

/// The word for a position that counts from 0.
pub fn ordinal(position: usize) -> String {
    let number = position + 1;
    let suffix = match (number % 100, number % 10) {
        (11..=13, _) | (_, 0 | 4..) => "th",
        (_, last) => ["st", "nd", "rd"][last - 1],
    };
    ["first", "second", "third", "fourth", "fifth"]
        .get(position)
        .map_or_else(|| format!("{number}{suffix}"), |word| (*word).to_owned())
}
