//! Working days in England and Wales.

use jiff::ToSpan;
use jiff::civil::{Date, Weekday};

use crate::Settings;

impl Settings {
    pub(crate) fn is_holiday(&self, day: Date) -> bool {
        is_bank_holiday(day) || self.extra_holidays.contains(&day)
    }

    pub(crate) fn working_days_after(&self, day: Date) -> impl Iterator<Item = Date> {
        day.series(1.day()).skip(1).filter(|day| !is_weekend(*day) && !self.is_holiday(*day))
    }
}

/// Whether the law counts a day as a working day. The landlord's own holidays make no difference.
pub(crate) fn is_legal_working_day(day: Date) -> bool {
    !is_weekend(day) && !is_bank_holiday(day)
}

fn is_weekend(day: Date) -> bool {
    matches!(day.weekday(), Weekday::Saturday | Weekday::Sunday)
}

/// The regular bank holidays and their substitute days. One-off days are a setting.
fn is_bank_holiday(day: Date) -> bool {
    let from_easter = day.day_of_year() - easter(day);
    matches!(from_easter, -2 | 1)
        || matches!(
            (day.month(), day.day(), day.weekday()),
            (1, 1, _)
                | (1, 2 | 3, Weekday::Monday)
                | (5, ..=7 | 25.., Weekday::Monday)
                | (8, 25.., Weekday::Monday)
                | (12, 25 | 26, _)
                | (12, 27 | 28, Weekday::Monday | Weekday::Tuesday)
        )
}

/// The day of the year of Easter Sunday in the year of `day`, by the anonymous Gregorian algorithm.
fn easter(day: Date) -> i16 {
    let (golden, century, year) = (day.year() % 19, day.year() / 100, day.year() % 100);
    let lunar = (century - (century + 8) / 25 + 1) / 3;
    let moon = (19 * golden + century - century / 4 - lunar + 15) % 30;
    let sunday = (32 + 2 * (century % 4) + 2 * (year / 4) - moon - year % 4) % 7;
    let correction = (golden + 11 * moon + 22 * sunday) / 451;
    let march_22 = 81 + i16::from(day.in_leap_year());
    march_22 + moon + sunday - 7 * correction
}

#[cfg(test)]
mod tests {
    use jiff::civil::date;

    use super::*;

    fn days_off(year: i16) -> String {
        let days = date(year, 1, 1).series(1.day()).take_while(|day| day.year() == year);
        let off = days.filter(|day| is_bank_holiday(*day) && !is_weekend(*day));
        off.map(|day| day.strftime("%m-%d").to_string()).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn every_year_has_its_eight_bank_holidays() {
        assert_eq!(days_off(2021), "01-01 04-02 04-05 05-03 05-31 08-30 12-27 12-28");
        assert_eq!(days_off(2024), "01-01 03-29 04-01 05-06 05-27 08-26 12-25 12-26");
        assert_eq!(days_off(2026), "01-01 04-03 04-06 05-04 05-25 08-31 12-25 12-28");
        assert_eq!(days_off(2028), "01-03 04-14 04-17 05-01 05-29 08-28 12-25 12-26");
        for year in 2000..2400 {
            assert_eq!(days_off(year).split(' ').count(), 8, "{year}");
        }
    }
}
