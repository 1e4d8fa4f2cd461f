//! Splits records by subtask, as `keyBy` does.

use super::{KeyHasher, key_group, subtask};
use crate::error::Result;
use crate::memory::Buf;

/// Which subtask each record goes to.
pub struct Partitions {
    /// Each record's end and subtask.
    records: Buf<(usize, u16)>,
    /// The number of bytes for each subtask.
    pub sizes: Vec<usize>,
}

/// `length` is that of the hasher's input.
pub fn partition(mut hasher: KeyHasher, length: usize, parallelism: u32, max_parallelism: u32) -> Result<Partitions> {
    let mut partitions = Partitions { records: Buf::new(), sizes: vec![0; parallelism as usize] };
    while hasher.position() < length {
        let start = hasher.position();
        let hash = hasher.next_hash().map_err(|error| error.in_record(partitions.records.len() as u64))?;
        let target = subtask(key_group(hash, max_parallelism), parallelism, max_parallelism);
        partitions.records.push((hasher.position(), target as u16));
        partitions.sizes[target as usize] += hasher.position() - start;
    }
    Ok(partitions)
}

impl Partitions {
    /// Copies the records into `out`, one subtask's after another's, each in its order of arrival.
    pub fn scatter(&self, bytes: &[u8], mut out: &mut [u8]) {
        let mut targets: Vec<&mut [u8]> = self.sizes.iter().filter_map(|&size| out.split_off_mut(..size)).collect();
        let mut start = 0;
        for &(end, subtask) in self.records.iter() {
            if let Some(place) = targets[usize::from(subtask)].split_off_mut(..end - start) {
                place.copy_from_slice(&bytes[start..end]);
            }
            start = end;
        }
    }
}
