//! Old bytes to the staging of new values. Each record is rewritten, then staged while it is still in the cache.
//! Neither schema may have custom serializers, whose host knows only the input.

use super::decode::{Decoded, Records, stage_chunk};
use crate::error::Result;
use crate::limits::Expansion;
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
    with_rewriter(migration, reader, scratch, |rewriter| {
        stage_chunk(&mut Migrated { migration, rewriter, out }, reader, more_follows)
    })
}

struct Migrated<'r, 'a, 'h> {
    migration: &'a Migration,
    rewriter: &'r mut Rewriter<'a, 'h>,
    out: &'r mut Decoded,
}

impl Records for Migrated<'_, '_, '_> {
    fn out(&mut self) -> &mut Decoded {
        self.out
    }

    fn expansion(&mut self) -> &mut Expansion {
        self.rewriter.expansion()
    }

    #[inline(always)]
    fn stage_next(&mut self) -> Result<usize> {
        let start = self.rewriter.reader().position();
        self.rewriter.record()?;
        stage(self.migration, self.rewriter, start, self.out).map(|()| self.rewriter.reader().position())
    }
}
