//! The string for text that grows with the input, as [`Buf`] is the vector.

use super::Buf;
use std::fmt;
use std::ops::Deref;

/// Its bytes are always UTF-8.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct TextBuf(Buf<u8>);

impl TextBuf {
    pub const fn new() -> Self {
        Self(Buf::new())
    }

    #[inline(always)]
    pub fn push(&mut self, character: char) {
        if character.is_ascii() {
            self.0.push(character as u8);
        } else {
            self.push_str(character.encode_utf8(&mut [0; 4]));
        }
    }

    #[inline(always)]
    pub fn push_str(&mut self, text: &str) {
        self.0.extend_from_slice(text.as_bytes());
    }

    #[inline(always)]
    pub fn push_all<const N: usize>(&mut self, pieces: [&str; N]) {
        pieces.into_iter().for_each(|piece| self.push_str(piece));
    }

    pub fn insert_str(&mut self, position: usize, text: &str) {
        assert!(self.is_char_boundary(position));
        self.push_str(text);
        self.0[position..].rotate_right(text.len());
    }

    #[inline]
    pub fn truncate(&mut self, length: usize) {
        assert!(self.is_char_boundary(length));
        self.0.truncate(length);
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }

    /// # Safety
    /// The bytes must stay UTF-8.
    #[inline(always)]
    pub unsafe fn bytes_mut(&mut self) -> &mut Buf<u8> {
        &mut self.0
    }

    pub fn into_string(self) -> String {
        // SAFETY: the bytes are always UTF-8.
        unsafe { String::from_utf8_unchecked(self.0.into_vec()) }
    }
}

impl Deref for TextBuf {
    type Target = str;

    #[inline(always)]
    fn deref(&self) -> &str {
        // SAFETY: the bytes are always UTF-8.
        unsafe { str::from_utf8_unchecked(&self.0) }
    }
}

impl FromIterator<char> for TextBuf {
    fn from_iter<Characters: IntoIterator<Item = char>>(characters: Characters) -> Self {
        let (mut text, characters) = (Self::new(), characters.into_iter());
        text.0.reserve(characters.size_hint().0);
        characters.for_each(|character| text.push(character));
        text
    }
}

impl fmt::Write for TextBuf {
    #[inline]
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.push_str(text);
        Ok(())
    }
}
