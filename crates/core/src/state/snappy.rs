//! Snappy's framed format. Flink's offsets point at chunks behind a stream's header, so none is required.

use crate::error::{Code, Error, Result};
use crate::memory::Buf;
use std::io::{self, Read};

const MAX_CHUNK_BYTES: usize = 1 << 16;
const STREAM_HEADER: &[u8] = b"\xff\x06\0\0sNaPpY";

/// Appends the whole chunks at the start of `bytes`, and gives where they end.
pub fn uncompress(bytes: &[u8], out: &mut Buf<u8>) -> Result<usize> {
    let mut end = 0;
    while let Some(&[_, a, b, c]) = bytes[end..].first_chunk() {
        let next = end + 4 + u32::from_le_bytes([a, b, c, 0]) as usize;
        if next > bytes.len() {
            break;
        }
        end = next;
    }
    append_all(snap::read::FrameDecoder::new(STREAM_HEADER.chain(&bytes[..end])), out)
        .map_err(|error| Error::new(Code::Malformed, format!("expected Snappy's chunks, found damage: {error}.")))?;
    Ok(end)
}

fn append_all(mut source: impl Read, out: &mut Buf<u8>) -> io::Result<()> {
    let mut filled = out.len();
    loop {
        if filled == out.len() {
            out.resize(filled + MAX_CHUNK_BYTES, 0);
        }
        match source.read(&mut out[filled..]) {
            Ok(count @ 1..) => filled += count,
            end => {
                out.truncate(filled);
                return end.map(drop);
            }
        }
    }
}
