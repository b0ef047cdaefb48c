//! Dates and times of day, and Excel's serial numbers for them.

use std::fmt;

pub const SECONDS_PER_DAY: f64 = 86_400.0;
const MILLISECONDS_PER_DAY: i64 = 86_400_000;
/// Days from 1899-12-30 to 1904-01-01.
const START_OF_1904: f64 = 1462.0;
/// The serial number of 1900-03-01. Excel counts a 29 February before it that never was.
const FIRST_TRUE_SERIAL: f64 = 61.0;
/// The serial number of 10000-01-01.
const END_OF_SERIALS: f64 = 2_958_466.0;
/// Days from 0000-03-01 to 1899-12-30.
const DAYS_BEFORE_EPOCH: i64 = 693_899;
const DAYS_PER_400_YEARS: i64 = 146_097;

/// A date with its time, or a time of day alone. It has no time zone.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Moment {
    /// Since 1899-12-30.
    days: f64,
    has_date: bool,
}

impl Moment {
    /// Nothing where Excel shows no date for the number. Below 1 it is a time of day, unless its format shows a date.
    #[inline]
    pub fn from_serial(serial: f64, is_1904: bool, shows_date: bool) -> Option<Self> {
        if (0.0..1.0).contains(&serial) && !(is_1904 && shows_date) {
            return Some(Self::time(serial));
        }
        let days = match is_1904 {
            true => serial + START_OF_1904,
            false if serial < FIRST_TRUE_SERIAL - 1.0 => serial + 1.0,
            false => serial,
        };
        (serial >= 0.0 && days < END_OF_SERIALS).then_some(Self { days, has_date: true })
    }

    pub fn time(fraction_of_day: f64) -> Self {
        Self { days: fraction_of_day, has_date: false }
    }

    pub fn new(date: CivilDate, fraction_of_day: f64) -> Self {
        Self { days: date.days() as f64 + fraction_of_day, has_date: true }
    }

    /// So many days after the start of `epoch`. Nothing outside of the years 1 to 9999.
    pub fn after(epoch: CivilDate, days: f64) -> Option<Self> {
        let (moment, first) = (Self::new(epoch, days), CivilDate { year: 1, month: 1, day: 1 });
        (first.days() as f64..END_OF_SERIALS).contains(&moment.days).then_some(moment)
    }

    /// Reads `2024-01-31`, `2024-01-31T10:30:00.5` (or with a space) or `10:30`. A time zone is passed over.
    pub fn parse_iso(text: &str) -> Option<Self> {
        let text = text.trim().trim_end_matches('Z');
        if let Some(time) = Self::parse_time(text.trim_start_matches('T')) {
            return Some(Self::time(time));
        }
        let (date, time) = text.split_once(['T', ' ']).unwrap_or((text, "00:00"));
        let mut parts = date.split('-').map(|part| part.parse::<u16>().ok());
        let date = CivilDate::new(parts.next()??.into(), parts.next()??.into(), parts.next()??.into())?;
        let time = Self::parse_time(time.split(['+', '-']).next()?)?;
        parts.next().is_none().then_some(Self::new(date, time))
    }

    /// The fraction of a day that `9:30` or `09:30:15.25` stands for.
    pub fn parse_time(text: &str) -> Option<f64> {
        let is_plain = text.bytes().all(|byte| matches!(byte, b'0'..=b'9' | b':' | b'.'));
        let (hour, rest) = is_plain.then(|| text.split_once(':'))??;
        let (minute, second) = rest.split_once(':').unwrap_or((rest, "00"));
        let (hours, minutes, seconds) =
            (hour.parse::<u8>().ok()?, minute.parse::<u8>().ok()?, second.parse::<f64>().ok()?);
        (minute.len() == 2 && hours < 24 && minutes < 60 && (0.0..60.0).contains(&seconds))
            .then(|| (f64::from(hours) * 3600.0 + f64::from(minutes) * 60.0 + seconds) / SECONDS_PER_DAY)
    }

    /// Its number in the 1900 system, which is negative before that year.
    pub fn serial(self) -> f64 {
        if self.has_date && self.days < FIRST_TRUE_SERIAL { self.days - 1.0 } else { self.days }
    }

    pub fn has_date(self) -> bool {
        self.has_date
    }

    pub fn has_time(self) -> bool {
        !self.has_date || self.milliseconds() % MILLISECONDS_PER_DAY != 0
    }

    fn milliseconds(self) -> i64 {
        (self.days * MILLISECONDS_PER_DAY as f64).round() as i64
    }
}

/// ISO 8601: `2024-01-31T10:30:00`, or `10:30:00` for a time of day, with milliseconds where there are any.
impl fmt::Display for Moment {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let total = self.milliseconds();
        if self.has_date {
            let CivilDate { year, month, day } = CivilDate::from_days(total.div_euclid(MILLISECONDS_PER_DAY));
            write!(formatter, "{year:04}-{month:02}-{day:02}T")?;
        }
        let time = total.rem_euclid(MILLISECONDS_PER_DAY);
        write!(formatter, "{:02}:{:02}:{:02}", time / 3_600_000, time / 60_000 % 60, time / 1000 % 60)?;
        if time % 1000 == 0 { Ok(()) } else { write!(formatter, ".{:03}", time % 1000) }
    }
}

/// A day of the Gregorian calendar.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct CivilDate {
    pub year: i32,
    pub month: u32,
    pub day: u32,
}

impl CivilDate {
    /// Nothing where the calendar has no such day.
    pub fn new(year: i32, month: u32, day: u32) -> Option<Self> {
        let date = Self { year, month, day };
        let is_plausible = (1..=9999).contains(&year) && (1..=12).contains(&month) && (1..=31).contains(&day);
        (is_plausible && (day <= 28 || Self::from_days(date.days()) == date)).then_some(date)
    }

    /// The day that Excel shows for a whole serial number, 0 January and 29 February 1900 included.
    #[inline]
    pub fn from_serial(serial: i64, is_1904: bool) -> Self {
        match serial {
            _ if is_1904 => Self::from_days(serial + START_OF_1904 as i64),
            0 => Self { year: 1900, month: 1, day: 0 },
            60 => Self { year: 1900, month: 2, day: 29 },
            ..60 => Self::from_days(serial + 1),
            _ => Self::from_days(serial),
        }
    }

    /// Years run from March here, which puts the leap day last.
    fn from_days(days: i64) -> Self {
        let days = days + DAYS_BEFORE_EPOCH;
        let (era, day_of_era) = (days.div_euclid(DAYS_PER_400_YEARS), days.rem_euclid(DAYS_PER_400_YEARS) as u32);
        let year_of_era = (day_of_era - day_of_era / 1460 + day_of_era / 36_524 - day_of_era / 146_096) / 365;
        let day_of_year = day_of_era - (365 * year_of_era + year_of_era / 4 - year_of_era / 100);
        let from_march = (5 * day_of_year + 2) / 153;
        let month = (from_march + 2) % 12 + 1;
        let year = era * 400 + i64::from(year_of_era) + i64::from(month <= 2);
        Self { year: year as i32, month, day: day_of_year - (153 * from_march + 2) / 5 + 1 }
    }

    fn days(self) -> i64 {
        let year = i64::from(self.year) - i64::from(self.month <= 2);
        let day_of_year = (153 * i64::from((self.month + 9) % 12) + 2) / 5 + i64::from(self.day) - 1;
        year * 365 + year / 4 - year / 100 + year / 400 + day_of_year - DAYS_BEFORE_EPOCH
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn iso(serial: f64, is_1904: bool) -> Option<String> {
        Moment::from_serial(serial, is_1904, true).map(|moment| moment.to_string())
    }

    #[test]
    fn serials_follow_both_systems() {
        assert_eq!(iso(45_292.75, false).unwrap(), "2024-01-01T18:00:00");
        assert_eq!(iso(1.0, false).unwrap(), "1900-01-01T00:00:00");
        assert_eq!(iso(61.0, false).unwrap(), "1900-03-01T00:00:00");
        assert_eq!(iso(0.0, true).unwrap(), "1904-01-01T00:00:00");
        assert_eq!(iso(0.5, false).unwrap(), "12:00:00");
        assert_eq!((iso(-1.0, false), iso(3e6, false), iso(f64::NAN, false)), (None, None, None));
    }

    #[test]
    fn iso_text_round_trips() {
        for text in ["2024-02-29T23:59:59.250", "1850-06-01T00:00:00", "1900-02-01T00:00:00", "07:05:00"] {
            assert_eq!(Moment::parse_iso(text).unwrap().to_string(), text);
        }
        assert_eq!(Moment::parse_iso("1900-02-01").unwrap().serial(), 32.0);
        for text in ["2023-02-29", "2024-01", "25:00", "1:2", "2024-01-01-01"] {
            assert_eq!(Moment::parse_iso(text), None, "{text}");
        }
    }
}
