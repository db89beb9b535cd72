//! Gives a column's two-digit years their century.

/// Takes each year with whether it has only two digits, and returns the years in full.
///
/// A two-digit year takes the century that keeps it near the row before. Without a full year to go
/// by, the latest year falls in 1950 to 2049. That window is fixed, since today's date must not
/// change a result.
pub fn full_years(written: impl Iterator<Item = (i32, bool)> + Clone) -> Vec<i32> {
    let first_full_year = written
        .clone()
        .find(|(_, has_two_digits)| !has_two_digits)
        .map(|(year, _)| year);

    let mut years = Vec::with_capacity(written.size_hint().0);
    let mut previous = first_full_year.unwrap_or(2000);
    for (year, has_two_digits) in written.clone() {
        previous = if has_two_digits {
            previous + (year - previous + 50).rem_euclid(100) - 50
        } else {
            year
        };
        years.push(previous);
    }
    if first_full_year.is_some() {
        return years;
    }

    let earliest = years.iter().copied().min().unwrap_or(0);
    let latest = years.iter().copied().max().unwrap_or(0);
    let is_in_sequence = years.is_sorted() || years.iter().rev().is_sorted();
    // Rows that are not in sequence would wander through the centuries.
    if latest - earliest >= 100 && !is_in_sequence {
        return written.map(|(year, _)| 1950 + (year + 50) % 100).collect();
    }

    let excess = (latest - 1950).div_euclid(100) * 100;
    years.iter().map(|year| year - excess).collect()
}
