const WIDTH: usize = 24;

/// A customer's memo, in at most `WIDTH` characters.
fn shorten(memo: &str) -> String {
    if memo.chars().count() <= WIDTH {
        return memo.to_string();
    }
    format!("{}…", &memo[..WIDTH - 1])
}

pub fn statement_line(memo: &str, cents: i64) -> String {
    let sign = if cents < 0 { "-" } else { "" };
    let amount = cents.unsigned_abs();
    format!("{:<WIDTH$} {sign}{}.{:02}", shorten(memo), amount / 100, amount % 100)
}
