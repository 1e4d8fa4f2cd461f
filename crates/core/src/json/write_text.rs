//! Strings, bytes and decimals as JSON writes them.

use super::plain::{append_start, is_plain, plain_length};
use crate::error::Result;
use crate::memory::{Buf, TextBuf};
use crate::wire::{Reader, string};
use base64::Engine;
use std::fmt::Write;

const RUN: usize = 64;

/// Consumes a string of `units` units.
#[inline(always)]
pub fn write_wire_string(out: &mut TextBuf, reader: &mut Reader, units: usize, scratch: &mut Buf<u16>) -> Result<()> {
    let rest = reader.rest();
    // Looking a word past the string spares the scan its tail.
    let plain = plain_length(&rest[..rest.len().min(units + 8)]).min(units);
    out.push('"');
    reader.take(plain)?;
    // SAFETY: `plain_length` counts only ASCII, so the text stays UTF-8.
    append_start(unsafe { out.bytes_mut() }, rest, plain);
    if plain < units {
        write_wire_units(out, reader, units - plain, scratch)?;
    }
    out.push('"');
    Ok(())
}

#[inline]
pub fn write_string(out: &mut TextBuf, units: &[u16]) {
    out.push('"');
    if units.iter().all(|&unit| is_plain(unit)) {
        // SAFETY: plain units are ASCII, so the text stays UTF-8.
        unsafe { out.bytes_mut() }.extend(units.iter().map(|&unit| unit as u8));
    } else {
        write_units(out, units);
    }
    out.push('"');
}

#[inline(never)]
fn write_wire_units(out: &mut TextBuf, reader: &mut Reader, units: usize, scratch: &mut Buf<u16>) -> Result<()> {
    scratch.clear();
    string::append_units(reader, units, scratch)?;
    write_units(out, scratch);
    Ok(())
}

#[inline(never)]
fn write_units(out: &mut TextBuf, mut units: &[u16]) {
    while !units.is_empty() {
        let run = &units[..units.len().min(RUN)];
        // With no early exit, the usual case is a few vector instructions.
        let is_all = run.iter().fold(true, |all, &unit| all & is_ordinary(unit));
        let count = if is_all { run.len() } else { run.iter().take_while(|&&unit| is_ordinary(unit)).count() };
        write_ordinary(out, &run[..count]);
        units = &units[count..];
        if !is_all {
            units = &units[write_special(out, units)..];
        }
    }
}

#[inline(always)]
fn is_ordinary(unit: u16) -> bool {
    (unit >= 0x20) & (unit != u16::from(b'"')) & (unit != u16::from(b'\\')) & (unit & 0xf800 != 0xd800)
}

/// Takes at most a run. It has no branch on a unit's size, which is unpredictable in mixed text.
#[inline(always)]
fn write_ordinary(out: &mut TextBuf, units: &[u16]) {
    let (mut bytes, mut written) = ([0; 4 * RUN + 4], 0);
    for unit in units.iter().map(|&unit| u32::from(unit)) {
        let (last, middle) = (0x80 | unit & 0x3f, 0x80 | unit >> 6 & 0x3f);
        let forms = [unit, 0xc0 | unit >> 6 | last << 8, 0xe0 | unit >> 12 | middle << 8 | last << 16];
        let more = usize::from(unit >= 0x80) + usize::from(unit >= 0x800);
        bytes[written % (4 * RUN)..][..4].copy_from_slice(&forms[more].to_le_bytes());
        written += 1 + more;
    }
    // SAFETY: these are the shortest UTF-8 forms of units that are no surrogates.
    out.push_str(unsafe { std::str::from_utf8_unchecked(&bytes[..written]) });
}

/// Writes the first character, which is escaped or has surrogates, and gives its number of units.
fn write_special(out: &mut TextBuf, units: &[u16]) -> usize {
    match char::decode_utf16(units.iter().copied()).next() {
        Some(Ok('"')) => out.push_str("\\\""),
        Some(Ok('\\')) => out.push_str("\\\\"),
        Some(Ok('\n')) => out.push_str("\\n"),
        Some(Ok('\r')) => out.push_str("\\r"),
        Some(Ok('\t')) => out.push_str("\\t"),
        Some(Ok(pair @ '\u{10000}'..)) => {
            out.push(pair);
            return 2;
        }
        _ => _ = write!(out, "\\u{:04x}", units[0]),
    }
    1
}

pub fn write_base64(out: &mut TextBuf, bytes: &[u8]) {
    out.push('"');
    // SAFETY: zeros and base64 are ASCII, so the text stays UTF-8.
    let text = unsafe { out.bytes_mut() };
    let start = text.len();
    text.resize(start + 4 * bytes.len().div_ceil(3), 0);
    // It fails only for lack of room.
    let _ = base64::prelude::BASE64_STANDARD.encode_slice(bytes, &mut text[start..]);
    out.push('"');
}

/// Java's `BigDecimal.toString`: plain unless the scale is negative or the number is tiny.
pub fn format_decimal(unscaled: &str, scale: i64) -> String {
    let (sign, digits) = unscaled.split_at(usize::from(unscaled.starts_with('-')));
    let whole_digits = digits.len() as i64 - scale;
    if scale == 0 {
        unscaled.into()
    } else if scale < 0 || whole_digits < -5 {
        let (first, rest) = digits.split_at(1);
        format!("{sign}{first}{}{rest}E{:+}", if rest.is_empty() { "" } else { "." }, whole_digits - 1)
    } else if whole_digits > 0 {
        let (whole, fraction) = digits.split_at(whole_digits as usize);
        format!("{sign}{whole}.{fraction}")
    } else {
        format!("{sign}0.{}{digits}", "0".repeat(-whole_digits as usize))
    }
}
