//! Searches and compares short text. Most keys and values end before `memchr` has chosen its routine.

const ONES: u64 = u64::MAX / 255;

/// A search gives a mask that is exact up to its first hit, and zero if there is none.
#[derive(Clone, Copy)]
pub(crate) struct Word(u64);

impl Word {
    #[inline]
    pub fn new(bytes: [u8; 8]) -> Self {
        Self(u64::from_le_bytes(bytes))
    }

    #[inline]
    pub fn of_halves(low: [u8; 4], high: [u8; 4]) -> Self {
        Self(u64::from(u32::from_le_bytes(low)) | u64::from(u32::from_le_bytes(high)) << 32)
    }

    #[inline]
    pub fn first(bytes: &[u8]) -> Option<Self> {
        bytes.first_chunk().copied().map(Self::new)
    }

    /// `bound` is at most 128.
    #[inline]
    pub fn below(self, bound: u8) -> u64 {
        self.0.wrapping_sub(ONES * u64::from(bound)) & !self.0 & (ONES << 7)
    }

    #[inline]
    pub fn equal_to(self, byte: u8) -> u64 {
        Self(self.0 ^ (ONES * u64::from(byte))).below(1)
    }

    #[inline]
    pub fn place_of_first(mask: u64) -> usize {
        mask.trailing_zeros() as usize / 8
    }
}
