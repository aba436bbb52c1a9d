//! Works out whether a file's dates put the day, the month or the year first.

use anyhow::{Result, bail};
use clap::ValueEnum;
use validation::dates;

#[derive(Debug, Clone, Copy, PartialEq, ValueEnum)]
pub(crate) enum DateOrder {
    /// 03/04/2026 is the third of April
    #[value(alias = "day-first")]
    Dmy,
    /// 03/04/2026 is March the fourth
    #[value(alias = "month-first")]
    Mdy,
    /// 26-03-04 is in 2026
    #[value(alias = "year-first")]
    Ymd,
}

impl From<DateOrder> for dates::DateOrder {
    fn from(order: DateOrder) -> Self {
        match order {
            DateOrder::Dmy => Self::Dmy,
            DateOrder::Mdy => Self::Mdy,
            DateOrder::Ymd => Self::Ymd,
        }
    }
}

/// Evidence of a file's date order: the first day-first, month-first and ambiguous date seen.
#[derive(Default)]
pub(super) struct Evidence {
    day_first: Option<String>,
    month_first: Option<String>,
    ambiguous: Option<String>,
}

impl Evidence {
    pub(super) fn note(&mut self, text: &str, place: impl Fn() -> String) {
        let day = dates::split(text).0;
        let read = |order: DateOrder| dates::day(day, order.into());
        let may_be_year_first = day.len() <= "26-03-04".len()
            && day.bytes().all(|byte| byte.is_ascii_digit() || byte == b'-')
            && read(DateOrder::Ymd) != read(DateOrder::Dmy)
            && read(DateOrder::Ymd).is_some();
        let example = match [DateOrder::Dmy, DateOrder::Mdy].map(read) {
            _ if may_be_year_first => &mut self.ambiguous,
            [Some(_), None] => &mut self.day_first,
            [None, Some(_)] => &mut self.month_first,
            [Some(one), Some(other)] if one != other => &mut self.ambiguous,
            _ => return,
        };
        example.get_or_insert_with(|| format!("{text} ({})", place()));
    }

    pub(super) fn order(self) -> Result<Option<DateOrder>> {
        const ADVICE: &str = "say which with --date-order dmy, mdy or ymd";
        match (self.day_first, self.month_first, self.ambiguous) {
            (Some(day), Some(month), _) => {
                bail!("{day} has its day first, but {month} has its month first: {ADVICE}")
            }
            (None, None, Some(date)) => {
                bail!("{date} is ambiguous, and no other date shows which part is first: {ADVICE}")
            }
            (day, month, _) => Ok(day.map(|_| DateOrder::Dmy).or(month.map(|_| DateOrder::Mdy))),
        }
    }
}
