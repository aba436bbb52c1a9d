//! Times as people write them.

use jiff::Timestamp;
use jiff::civil::DateTime;
use validation::Zone;

use crate::Language;

impl Language {
    /// "Friday 18 December". It has the year unless that is the year of `now`.
    pub fn day(&self, time: Timestamp, zone: &Zone, now: Timestamp) -> String {
        let (local, today) = (zone.to_datetime(time), zone.to_datetime(now));
        let values = [
            (
                "weekday",
                self.text(&format!("weekday-{}", local.weekday().to_monday_one_offset())).into(),
            ),
            ("day", local.day().into()),
            ("month", self.text(&format!("month-{}", local.month())).into()),
            ("year", local.year().to_string().into()),
        ];
        self.format(if local.year() == today.year() { "date" } else { "date-with-year" }, values)
    }

    /// "Friday 18 December, 9:43 am".
    pub fn time(&self, time: Timestamp, zone: &Zone, now: Timestamp) -> String {
        let text = self.clock("time", self.day(time, zone, now), zone.to_datetime(time));
        // UTC is the zone of a service that has not set one, so it is nobody's local time.
        if zone.iana_name() == Some("UTC") { format!("{text} UTC") } else { text }
    }

    /// "Friday 18 December, 8:00 am to 12:00 pm", for a part of one day.
    pub fn span(
        &self,
        (begin, end): (Timestamp, Timestamp),
        zone: &Zone,
        now: Timestamp,
    ) -> String {
        self.clock("time-span", self.time(begin, zone, now), zone.to_datetime(end))
    }

    /// Fills a message that has a time of day after `date`.
    fn clock(&self, id: &str, date: String, local: DateTime) -> String {
        let values = [
            ("date", date.into()),
            ("hour", local.hour().into()),
            ("hour12", ((local.hour() + 11) % 12 + 1).into()),
            ("minute", format!("{:02}", local.minute()).into()),
            ("half", if local.hour() < 12 { "am" } else { "pm" }.into()),
        ];
        self.format(id, values)
    }
}
