//! Numbers as people write and read them.

const KIBI: u64 = 1 << 10;
const MEBI: u64 = 1 << 20;

/// Reads `100000`, `100_000`, `100,000`, `16k` or `1.5M`.
pub fn parse_count(text: &str) -> Result<u64, &'static str> {
    let text = text.trim().replace('_', "").to_lowercase();
    // Only commas in the right places are taken, since elsewhere one may be a decimal point.
    if let Some(count) = text.replace(',', "").parse().ok().filter(|&count| grouped(count) == text) {
        return Ok(count);
    }
    let scaled = |suffix, unit| text.strip_suffix(suffix).map(|digits| (digits, unit));
    let (digits, unit) = scaled('k', KIBI).or(scaled('m', MEBI)).unwrap_or((&text, 1));
    let count = digits.parse::<f64>().map(|number| number * unit as f64).ok();
    let count = count.filter(|count| (0.0..1e18).contains(count) && (unit > 1 || count.fract() == 0.0));
    count.map(|count| count.round() as u64).ok_or("expected a count such as 5000, 16k or 1M")
}

/// The shortest exact form of a count: `16k`, `1M` or `10,000`.
pub fn count(count: u64) -> String {
    match count {
        MEBI.. if count.is_multiple_of(MEBI) => format!("{}M", count / MEBI),
        KIBI.. if count.is_multiple_of(KIBI) => format!("{}k", count / KIBI),
        _ => grouped(count),
    }
}

pub fn grouped(number: u64) -> String {
    match number {
        ..1000 => number.to_string(),
        _ => format!("{},{:03}", grouped(number / 1000), number % 1000),
    }
}

/// `1 emitter`, `1,500 particles`.
pub fn counted(number: u64, noun: &str) -> String {
    format!("{} {noun}{}", grouped(number), if number == 1 { "" } else { "s" })
}

/// Three significant digits, and never an exponent.
pub fn figure(number: f64) -> String {
    let decimals = [0.9995, 9.995, 99.95].iter().filter(|&&bound| number.abs() < bound).count();
    format!("{number:.decimals$}")
}

/// A share of 1 as `42%`, or as `0.4%` below ten.
pub fn percent(share: f64) -> String {
    format!("{:.*}%", usize::from(share.abs() < 0.0995), 100.0 * share)
}

pub fn bytes(bytes: u64) -> String {
    let power = (bytes.max(1).ilog(KIBI)).min(4);
    match power {
        0 => format!("{bytes} B"),
        _ => {
            format!("{} {}iB", figure(bytes as f64 / KIBI.pow(power) as f64), ["K", "M", "G", "T"][power as usize - 1])
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn counts_are_binary() {
        let counts = ["0", "100_003", "16k", "1.5M", "2K"].map(|text| parse_count(text).unwrap());
        assert_eq!(counts, [0, 100_003, 16_384, 1_572_864, 2048]);
        assert_eq!(counts.map(count), ["0", "100,003", "16k", "1536k", "2k"]);
        assert_eq!(counts.map(|number| parse_count(&count(number))), counts.map(Ok));
        for text in ["", "1,5", "1,5k", "k", "-1", "1.5", "nan", "inf", "1e30", "1G"] {
            assert!(parse_count(text).is_err(), "{text}");
        }
    }

    #[test]
    fn figures_keep_three_digits() {
        assert_eq!([0.0123, 1.234, 9.999, 12.34, 1234.5].map(figure), ["0.012", "1.23", "10.0", "12.3", "1234"]);
        assert_eq!([0, 1023, 1536, 32 << 20].map(bytes), ["0 B", "1023 B", "1.50 KiB", "32.0 MiB"]);
    }
}
