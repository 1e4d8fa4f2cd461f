//! Old bytes to the staging of new values. Each record is rewritten, then staged while it is still in the cache.
//! Neither schema may have custom serializers, whose host knows only the input.

use super::decode::{CHUNK_BYTES, Decoded};
use crate::error::Result;
use crate::memory::Buf;
use crate::migrate::{Migration, NoConverter, Rewriter};
use crate::wire::Reader;
use crate::wire::walk::{NoHost, Progress, Walker};

fn stage(migration: &Migration, rewriter: &mut Rewriter, start: usize, out: &mut Decoded) -> Result<()> {
    let staged = Walker::new(Reader::new(&rewriter.out, 0), out, &mut NoHost).value(&migration.new);
    rewriter.out.clear();
    staged.map_err(|error| error.moved_to(start))
}

/// `scratch` is kept between calls only for its capacity.
fn with_rewriter<'a, T>(
    migration: &'a Migration,
    reader: Reader<'a>,
    scratch: &mut Buf<u8>,
    work: impl FnOnce(&mut Rewriter<'a, '_>) -> T,
) -> T {
    let (mut host, mut converter) = (NoHost, NoConverter);
    scratch.clear();
    let mut rewriter = Rewriter::new(migration, reader, &mut host, &mut converter, std::mem::take(scratch));
    let result = work(&mut rewriter);
    *scratch = rewriter.out;
    result
}

pub fn decode_migrated_one<'a>(
    migration: &'a Migration,
    reader: Reader<'a>,
    scratch: &mut Buf<u8>,
    out: &mut Decoded,
) -> Result<Reader<'a>> {
    out.clear();
    with_rewriter(migration, reader, scratch, |rewriter| {
        rewriter.one()?;
        stage(migration, rewriter, reader.position(), out).map(|()| rewriter.reader())
    })
}

pub fn decode_migrated_batch(
    migration: &Migration,
    reader: Reader,
    more_follows: bool,
    scratch: &mut Buf<u8>,
    out: &mut Decoded,
) -> Result<Progress> {
    out.clear();
    let mut progress = Progress { records: 0, end: reader.position() };
    let limit = progress.end + reader.rest().len().min(CHUNK_BYTES);
    with_rewriter(migration, reader, scratch, |rewriter| {
        *rewriter.expansion() = out.expansion_before(progress.end);
        while progress.end < limit {
            if let Err(error) = rewriter.record().and_then(|()| stage(migration, rewriter, progress.end, out)) {
                return progress.stop(error, more_follows);
            }
            progress = Progress { records: progress.records + 1, end: rewriter.reader().position() };
        }
        out.expansion = *rewriter.expansion();
        Ok(progress)
    })
}
