//! Hashes by which an import is known again. Unlike the standard library's, they are the same in every release.

use crate::formats::Record;
use crate::formats::elements::identifying_numbers;
use crate::formats::proper::seal;
use crate::orbit::Epoch;
use std::io::{self, Read};

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Digest(u64);

impl Digest {
    /// Of every byte that `input` gives.
    pub fn of_bytes(mut input: impl Read) -> io::Result<Self> {
        let (mut digest, mut block) = (Self::default(), Vec::new());
        while input.by_ref().take(1 << 16).read_to_end(&mut block)? > 0 {
            digest.add_bytes(&block);
            block.clear();
        }
        Ok(digest)
    }

    pub(super) fn add(&mut self, Record { object, facts, set, computed, proper, .. }: &Record) {
        self.mix((object.id as u64) << 1 | u64::from(*computed));
        let words = [
            Some(object.name.as_str()),
            object.designator.as_deref(),
            object.object_type.map(|known| known.word()),
            facts.rcs_size.map(|size| size.word()),
            set.map(|set| set.kind.word()),
        ];
        words.into_iter().for_each(|text| self.add_bytes(text.unwrap_or_default().as_bytes()));
        for epoch in [facts.launched, facts.decayed, set.map(|set| set.epoch)] {
            self.mix(epoch.map_or(0, Epoch::unix_micros) as u64);
        }
        for number in set.iter().flat_map(identifying_numbers).chain([facts.rcs_m2]) {
            self.mix(number.map_or(1, f64::to_bits));
        }
        facts.is_working.into_iter().for_each(|is_working| self.mix(is_working.into()));
        if let (Some(set), Some(carried)) = (set, proper) {
            self.mix(seal(set, &carried.elements, &carried.recipe).into());
        }
    }

    pub(super) fn stored(self) -> i64 {
        self.0 as i64
    }

    pub(super) fn add_bytes(&mut self, bytes: &[u8]) {
        let (words, rest) = bytes.as_chunks();
        words.iter().for_each(|&word| self.mix(u64::from_le_bytes(word)));
        self.mix(rest.iter().fold(1, |word, &byte| word << 8 | u64::from(byte)));
    }

    /// Each step is one to one, so a change in a single word always shows.
    fn mix(&mut self, word: u64) {
        let product = (self.0 ^ word).wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        self.0 = (product ^ product >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9).rotate_left(31);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::collections::BTreeSet;

    #[test]
    fn every_flipped_bit_and_every_length_has_its_own_digest() {
        let flipped = (0..800).map(|bit| {
            let mut bytes = vec![0; 100];
            bytes[bit / 8] = 1 << (bit % 8);
            bytes
        });
        let inputs = flipped.chain((0..200).map(|length| vec![0; length]));
        let digests: BTreeSet<_> = inputs.map(|bytes| Digest::of_bytes(&bytes[..]).unwrap().0).collect();
        assert_eq!(digests.len(), 1000);
    }
}
