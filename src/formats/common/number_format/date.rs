//! Sections that show a date, a time of day or an elapsed time.

use super::parse::Token;
use crate::model::workbook::{CivilDate, SECONDS_PER_DAY};

/// The longest span that is shown as a time.
pub const MAX_DAYS: f64 = 1e9;
const BUDDHIST_YEAR_OFFSET: i32 = 543;

/// The names of a language's months and weekdays (from Sunday), in full and short, between bars.
#[derive(Debug)]
struct Names {
    /// The low ten bits of a Windows locale id, and the start of a language tag.
    language: (u32, &'static str),
    months: &'static str,
    weekdays: &'static str,
    /// Empty where the first three letters serve.
    short_weekdays: &'static str,
}

const ENGLISH: &Names = &LANGUAGES[0];
const CHINESE: &Names = &LANGUAGES[1];
const JAPANESE: &Names = &LANGUAGES[2];

pub const ENGLISH_MONTHS: &str =
    "January|February|March|April|May|June|July|August|September|October|November|December";

#[rustfmt::skip]
const LANGUAGES: [Names; 11] = [
    Names { language: (0x09, "en"), months: ENGLISH_MONTHS,
        weekdays: "Sunday|Monday|Tuesday|Wednesday|Thursday|Friday|Saturday", short_weekdays: "" },
    Names { language: (0x04, "zh"), months: "一月|二月|三月|四月|五月|六月|七月|八月|九月|十月|十一月|十二月",
        weekdays: "星期日|星期一|星期二|星期三|星期四|星期五|星期六", short_weekdays: "日|一|二|三|四|五|六" },
    Names { language: (0x11, "ja"), months: "1月|2月|3月|4月|5月|6月|7月|8月|9月|10月|11月|12月",
        weekdays: "日曜日|月曜日|火曜日|水曜日|木曜日|金曜日|土曜日", short_weekdays: "日|月|火|水|木|金|土" },
    Names { language: (0x12, "ko"), months: "1월|2월|3월|4월|5월|6월|7월|8월|9월|10월|11월|12월",
        weekdays: "일요일|월요일|화요일|수요일|목요일|금요일|토요일", short_weekdays: "일|월|화|수|목|금|토" },
    Names { language: (0x07, "de"), months: "Januar|Februar|März|April|Mai|Juni|Juli|August|September|Oktober|November|Dezember",
        weekdays: "Sonntag|Montag|Dienstag|Mittwoch|Donnerstag|Freitag|Samstag", short_weekdays: "So|Mo|Di|Mi|Do|Fr|Sa" },
    Names { language: (0x0c, "fr"), months: "janvier|février|mars|avril|mai|juin|juillet|août|septembre|octobre|novembre|décembre",
        weekdays: "dimanche|lundi|mardi|mercredi|jeudi|vendredi|samedi", short_weekdays: "" },
    Names { language: (0x0a, "es"), months: "enero|febrero|marzo|abril|mayo|junio|julio|agosto|septiembre|octubre|noviembre|diciembre",
        weekdays: "domingo|lunes|martes|miércoles|jueves|viernes|sábado", short_weekdays: "" },
    Names { language: (0x10, "it"), months: "gennaio|febbraio|marzo|aprile|maggio|giugno|luglio|agosto|settembre|ottobre|novembre|dicembre",
        weekdays: "domenica|lunedì|martedì|mercoledì|giovedì|venerdì|sabato", short_weekdays: "" },
    Names { language: (0x16, "pt"), months: "janeiro|fevereiro|março|abril|maio|junho|julho|agosto|setembro|outubro|novembro|dezembro",
        weekdays: "domingo|segunda-feira|terça-feira|quarta-feira|quinta-feira|sexta-feira|sábado", short_weekdays: "" },
    Names { language: (0x13, "nl"), months: "januari|februari|maart|april|mei|juni|juli|augustus|september|oktober|november|december",
        weekdays: "zondag|maandag|dinsdag|woensdag|donderdag|vrijdag|zaterdag", short_weekdays: "zo|ma|di|wo|do|vr|za" },
    Names { language: (0x19, "ru"), months: "январь|февраль|март|апрель|май|июнь|июль|август|сентябрь|октябрь|ноябрь|декабрь",
        weekdays: "воскресенье|понедельник|вторник|среда|четверг|пятница|суббота", short_weekdays: "Вс|Пн|Вт|Ср|Чт|Пт|Сб" },
];

/// Japan's eras, the latest first: the first day, and the names that `g`, `gg` and `ggg` show.
const ERAS: [(CivilDate, [&str; 3]); 5] = [
    (CivilDate { year: 2019, month: 5, day: 1 }, ["R", "令", "令和"]),
    (CivilDate { year: 1989, month: 1, day: 8 }, ["H", "平", "平成"]),
    (CivilDate { year: 1926, month: 12, day: 25 }, ["S", "昭", "昭和"]),
    (CivilDate { year: 1912, month: 7, day: 30 }, ["T", "大", "大正"]),
    (CivilDate { year: 1868, month: 1, day: 1 }, ["M", "明", "明治"]),
];

#[derive(Clone, Debug)]
pub struct DateLayout {
    parts: Vec<Part>,
    names: &'static Names,
    /// Ten to the number of decimals that seconds have.
    ticks_per_second: u64,
    has_meridiem: bool,
    pub shows_date: bool,
    pub is_elapsed: bool,
}

/// The numbers are how often the letter stands in the code.
#[derive(Clone, Debug)]
enum Part {
    Literal(String),
    Year(usize),
    BuddhistYear(usize),
    Era(usize),
    EraYear(usize),
    Month(usize),
    Day(usize),
    EastAsianWeekday(usize),
    Hour(usize),
    Minute(usize),
    Second(usize),
    SecondDecimals(usize),
    Elapsed { unit_seconds: u64, width: usize },
    Meridiem(&'static str, &'static str),
}

impl DateLayout {
    pub fn compile(tokens: &[Token], locale: &str) -> Self {
        let id = u32::from_str_radix(locale, 16).map(|id| id & 0x3ff);
        let is_language = |names: &&Names| id == Ok(names.language.0) || locale.starts_with(names.language.1);
        let names = LANGUAGES.iter().find(is_language).unwrap_or(ENGLISH);
        let has_eras = names.language == JAPANESE.language || tokens.iter().any(|token| letter(token) == Some(b'g'));
        let (mut parts, mut decimals, mut index) = (Vec::new(), 0, 0);
        while let Some(token) = tokens.get(index) {
            let (before, after) = (&tokens[..index], &tokens[index + 1..]);
            let zeros = after.iter().take(3).take_while(|next| **next == Token::Placeholder(b'0')).count();
            parts.push(match *token {
                Token::Letters(b'y', count) => Part::Year(count),
                Token::Letters(b'b', count) => Part::BuddhistYear(count),
                Token::Letters(b'g', count) => Part::Era(count),
                Token::Letters(b'e', count) if has_eras => Part::EraYear(count),
                Token::Letters(b'e', _) => Part::Year(4),
                Token::Letters(b'm', count @ ..=2) if is_minute(before, after) => Part::Minute(count),
                Token::Letters(b'm', count) => Part::Month(count),
                Token::Letters(b'd', count) => Part::Day(count),
                Token::Letters(b'h', count) => Part::Hour(count),
                Token::Letters(b's', count) => Part::Second(count),
                Token::Letters(_, count) => Part::EastAsianWeekday(count),
                Token::Elapsed(b'h', width) => Part::Elapsed { unit_seconds: 3600, width },
                Token::Elapsed(b'm', width) => Part::Elapsed { unit_seconds: 60, width },
                Token::Elapsed(_, width) => Part::Elapsed { unit_seconds: 1, width },
                Token::Meridiem(before, after) => Part::Meridiem(before, after),
                Token::Point if zeros > 0 => {
                    (index, decimals) = (index + zeros, decimals.max(zeros));
                    Part::SecondDecimals(zeros)
                }
                _ => {
                    let mut text = String::new();
                    token.write_as_literal(&mut text);
                    Part::Literal(text)
                }
            });
            index += 1;
        }
        let has = |wanted: fn(&Part) -> bool| parts.iter().any(wanted);
        Self {
            names,
            ticks_per_second: 10u64.pow(decimals as u32),
            has_meridiem: has(|part| matches!(part, Part::Meridiem(..))),
            is_elapsed: has(|part| matches!(part, Part::Elapsed { .. })),
            shows_date: has(|part| {
                use Part::{BuddhistYear, Day, EastAsianWeekday, Era, EraYear, Month, Year};
                matches!(
                    part,
                    Year(_) | BuddhistYear(_) | Era(_) | EraYear(_) | Month(_) | Day(_) | EastAsianWeekday(_)
                )
            }),
            parts,
        }
    }

    /// `serial` is not negative. It is rounded to the last decimal of its seconds, and larger units are cut off.
    pub fn write(&self, serial: f64, is_1904: bool, out: &mut String) {
        let ticks = (serial * SECONDS_PER_DAY * self.ticks_per_second as f64 + 0.5) as u64;
        let seconds = ticks / self.ticks_per_second;
        let (days, hour) = (seconds / 86_400, seconds / 3600 % 24);
        let date = CivilDate::from_serial(days as i64, is_1904);
        let weekday = ((days + if is_1904 { 5 } else { 6 }) % 7) as usize;
        let era = || ERAS.iter().find(|era| era.0 <= date).unwrap_or(&ERAS[4]);
        let year = |year: i32, count: usize, out: &mut String| match count {
            ..=2 => pad(year as u64 % 100, 2, out),
            _ => pad(year as u64, 4, out),
        };
        for part in &self.parts {
            match *part {
                Part::Literal(ref text) => out.push_str(text),
                Part::Year(count) => year(date.year, count, out),
                Part::BuddhistYear(count) => year(date.year + BUDDHIST_YEAR_OFFSET, count, out),
                Part::Era(count) => out.push_str(era().1[count.clamp(1, 3) - 1]),
                Part::EraYear(count) => pad((date.year - era().0.year + 1) as u64, count.min(2), out),
                Part::Month(count @ ..=2) => pad(date.month.into(), count, out),
                Part::Month(count) => {
                    let letters = if count == 3 {
                        3
                    } else if count == 5 {
                        1
                    } else {
                        usize::MAX
                    };
                    out.extend(name(self.names.months, date.month as usize - 1).chars().take(letters));
                }
                Part::Day(count @ ..=2) => pad(date.day.into(), count, out),
                Part::Day(count) => self.names.write_weekday(weekday, count, out),
                Part::EastAsianWeekday(count) => {
                    let names = if self.names.language == ENGLISH.language { CHINESE } else { self.names };
                    names.write_weekday(weekday, count, out);
                }
                Part::Hour(count) => {
                    pad(if self.has_meridiem { (hour + 11) % 12 + 1 } else { hour }, count.min(2), out)
                }
                Part::Minute(count) => pad(seconds / 60 % 60, count, out),
                Part::Second(count) => pad(seconds % 60, count.min(2), out),
                Part::SecondDecimals(count) => {
                    out.push('.');
                    pad(ticks % self.ticks_per_second * 10u64.pow(count as u32) / self.ticks_per_second, count, out);
                }
                Part::Elapsed { unit_seconds, width } => pad(seconds / unit_seconds, width, out),
                Part::Meridiem(before, after) => out.push_str(if hour < 12 { before } else { after }),
            }
        }
    }
}

impl Names {
    fn write_weekday(&self, weekday: usize, count: usize, out: &mut String) {
        match count {
            3 if self.short_weekdays.is_empty() => out.extend(name(self.weekdays, weekday).chars().take(3)),
            3 => out.push_str(name(self.short_weekdays, weekday)),
            _ => out.push_str(name(self.weekdays, weekday)),
        }
    }
}

fn name(names: &str, index: usize) -> &str {
    names.split('|').nth(index).unwrap_or_default()
}

fn letter(token: &Token) -> Option<u8> {
    match token {
        Token::Letters(letter, _) | Token::Elapsed(letter, _) => Some(*letter),
        _ => None,
    }
}

/// `m` is a minute next to hours or seconds, and a month elsewhere.
pub fn is_minute(before: &[Token], after: &[Token]) -> bool {
    let mut earlier = before.iter().rev().filter_map(letter);
    let follows_time = match earlier.next() {
        Some(b's') => earlier.next() != Some(b'm'),
        previous => previous == Some(b'h'),
    };
    follows_time || after.iter().find_map(letter) == Some(b's')
}

#[inline]
fn pad(number: u64, width: usize, out: &mut String) {
    if width == 2 && number < 100 {
        out.push(char::from(b'0' + (number / 10) as u8));
        return out.push(char::from(b'0' + (number % 10) as u8));
    }
    let mut buffer = itoa::Buffer::new();
    let digits = buffer.format(number);
    (digits.len()..width).for_each(|_| out.push('0'));
    out.push_str(digits);
}
